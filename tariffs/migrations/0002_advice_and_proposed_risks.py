import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("tariffs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalOptionRisk",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
            ],
            options={
                "verbose_name": "historical option's proposed risk",
                "verbose_name_plural": "historical option's proposed risks",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRuleVariant",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
            ],
            options={
                "verbose_name": "historical rule's target",
                "verbose_name_plural": "historical rule's targets",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="OptionRisk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
            ],
            options={
                "verbose_name": "option's proposed risk",
                "abstract": False,
                "default_permissions": (),
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="RuleVariant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
            ],
            options={
                "verbose_name": "rule's target",
                "abstract": False,
                "default_permissions": (),
                "base_manager_name": "objects",
            },
        ),
        migrations.RemoveConstraint(
            model_name="rule",
            name="a_rule_has_one_subject",
        ),
        migrations.AddField(
            model_name="historicalrule",
            name="advisory",
            field=models.BooleanField(
                default=False,
                help_text="A quote that breaks an advisory rule is priced with a warning, not refused.",
                verbose_name="advisory",
            ),
        ),
        migrations.AddField(
            model_name="historicalrule",
            name="target_age_from",
            field=models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="age from"),
        ),
        migrations.AddField(
            model_name="historicalrule",
            name="target_age_to",
            field=models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="age to"),
        ),
        migrations.AddField(
            model_name="historicalrule",
            name="variant",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="tariffs.variant",
                verbose_name="variant",
            ),
        ),
        migrations.AddField(
            model_name="rule",
            name="advisory",
            field=models.BooleanField(
                default=False,
                help_text="A quote that breaks an advisory rule is priced with a warning, not refused.",
                verbose_name="advisory",
            ),
        ),
        migrations.AddField(
            model_name="rule",
            name="target_age_from",
            field=models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="age from"),
        ),
        migrations.AddField(
            model_name="rule",
            name="target_age_to",
            field=models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="age to"),
        ),
        migrations.AddField(
            model_name="rule",
            name="variant",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="+",
                to="tariffs.variant",
                verbose_name="variant",
            ),
        ),
        migrations.AlterField(
            model_name="factor",
            name="band_source",
            field=models.CharField(
                choices=[
                    ("input", "a number typed in"),
                    ("input_or_term", "a number typed in or else the term's started months"),
                    ("term_months", "the term's started months"),
                    ("term_days", "the term's days"),
                    ("age", "the person's age"),
                    ("head_count", "the head count"),
                ],
                default="input",
                max_length=20,
                verbose_name="band is picked by",
            ),
        ),
        migrations.AlterField(
            model_name="historicalfactor",
            name="band_source",
            field=models.CharField(
                choices=[
                    ("input", "a number typed in"),
                    ("input_or_term", "a number typed in or else the term's started months"),
                    ("term_months", "the term's started months"),
                    ("term_days", "the term's days"),
                    ("age", "the person's age"),
                    ("head_count", "the head count"),
                ],
                default="input",
                max_length=20,
                verbose_name="band is picked by",
            ),
        ),
        migrations.AlterField(
            model_name="historicalrule",
            name="kind",
            field=models.CharField(
                choices=[
                    ("needs_any", "needs any of"),
                    ("needs_all", "needs all of"),
                    ("excludes", "excludes"),
                    ("not_on", "does not apply to"),
                ],
                max_length=10,
                verbose_name="kind",
            ),
        ),
        migrations.AlterField(
            model_name="rule",
            name="kind",
            field=models.CharField(
                choices=[
                    ("needs_any", "needs any of"),
                    ("needs_all", "needs all of"),
                    ("excludes", "excludes"),
                    ("not_on", "does not apply to"),
                ],
                max_length=10,
                verbose_name="kind",
            ),
        ),
        migrations.AddField(
            model_name="historicaloptionrisk",
            name="history_user",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="historicaloptionrisk",
            name="option",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="tariffs.option",
            ),
        ),
        migrations.AddField(
            model_name="historicaloptionrisk",
            name="risk",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="tariffs.risk",
            ),
        ),
        migrations.AddField(
            model_name="historicalrulevariant",
            name="history_user",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="historicalrulevariant",
            name="rule",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="tariffs.rule",
            ),
        ),
        migrations.AddField(
            model_name="historicalrulevariant",
            name="variant",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="tariffs.variant",
            ),
        ),
        migrations.AddField(
            model_name="optionrisk",
            name="option",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="tariffs.option"
            ),
        ),
        migrations.AddField(
            model_name="optionrisk",
            name="risk",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="tariffs.risk"
            ),
        ),
        migrations.AddField(
            model_name="option",
            name="proposed_risks",
            field=models.ManyToManyField(
                blank=True,
                related_name="+",
                through="tariffs.OptionRisk",
                to="tariffs.risk",
                verbose_name="proposed risks",
            ),
        ),
        migrations.AddField(
            model_name="rulevariant",
            name="rule",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="tariffs.rule"
            ),
        ),
        migrations.AddField(
            model_name="rulevariant",
            name="variant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="tariffs.variant"
            ),
        ),
        migrations.AddField(
            model_name="rule",
            name="target_variants",
            field=models.ManyToManyField(
                blank=True,
                related_name="+",
                through="tariffs.RuleVariant",
                to="tariffs.variant",
                verbose_name="these variants",
            ),
        ),
        migrations.AddConstraint(
            model_name="rule",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("factor", None),
                        ("option", None),
                        ("risk__isnull", False),
                        ("variant", None),
                    ),
                    models.Q(
                        ("factor__isnull", False),
                        ("option", None),
                        ("risk", None),
                        ("variant", None),
                    ),
                    models.Q(
                        ("factor", None),
                        ("option__isnull", False),
                        ("risk", None),
                        ("variant", None),
                    ),
                    models.Q(
                        ("factor", None),
                        ("option", None),
                        ("risk", None),
                        ("variant__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="a_rule_has_one_subject",
                violation_error_message="Choose exactly one risk, factor, option or variant as the subject.",
            ),
        ),
        migrations.AddConstraint(
            model_name="optionrisk",
            constraint=models.UniqueConstraint(fields=("option", "risk"), name="one_option_risk"),
        ),
        migrations.AddConstraint(
            model_name="rulevariant",
            constraint=models.UniqueConstraint(fields=("rule", "variant"), name="one_rule_variant"),
        ),
    ]
