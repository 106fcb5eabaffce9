from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("quotes", "0005_number_series"),
    ]

    operations = [
        migrations.AlterField(
            model_name="event",
            name="kind",
            field=models.CharField(
                choices=[
                    ("created", "Created"),
                    ("edited", "Edited"),
                    ("list_imported", "List of insured imported"),
                    ("target_accepted", "Target price accepted"),
                    ("repriced", "Repriced on a new tariff version"),
                    ("referred", "Referred"),
                    ("approved", "Approved"),
                    ("returned", "Returned"),
                    ("withdrawn", "Referral withdrawn by a change"),
                    ("voided", "Approval voided by a change"),
                    ("issued", "Issued"),
                    ("binding_referred", "Senior asked to bind"),
                    ("binding_refused", "Senior refused to bind"),
                    ("bound", "Bound as a policy"),
                    ("declined", "Declined"),
                    ("expired", "Expired"),
                    ("superseded", "Superseded by a revision"),
                    ("closed", "Closed: another alternative was bound"),
                    ("discarded", "Discarded"),
                    ("anonymised", "Persons anonymised"),
                ],
                max_length=20,
            ),
        ),
    ]
