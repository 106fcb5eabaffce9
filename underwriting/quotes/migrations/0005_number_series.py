from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("quotes", "0004_authority")]

    # Naming the table first stops the rename from changing it.
    operations = [
        migrations.AlterModelTable("series", "quotes_series"),
        migrations.RenameModel("Series", "NumberSeries"),
    ]
