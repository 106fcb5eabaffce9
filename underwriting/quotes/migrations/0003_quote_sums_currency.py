from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("quotes", "0002_quote_edition"),
    ]

    operations = [
        migrations.AddField(
            model_name="quote",
            name="sums_currency",
            field=models.CharField(blank=True, max_length=3),
        ),
    ]
