import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import tariffs.models.fields
import tariffs.models.versions


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Factor",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "clause_ru",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in Russian"),
                ),
                (
                    "clause_en",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("value", "chosen value"),
                            ("band", "band of a number"),
                            ("formula", "formula"),
                            ("currency", "currency corridor"),
                            ("addition", "addition to the base rate"),
                        ],
                        default="value",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                (
                    "presence",
                    models.CharField(
                        choices=[
                            ("optional", "optional"),
                            ("expected", "expected"),
                            ("compulsory", "compulsory"),
                        ],
                        default="optional",
                        help_text="Leaving out an expected factor gives a warning; a compulsory one, a refusal.",
                        max_length=12,
                        verbose_name="use",
                    ),
                ),
                (
                    "many",
                    models.BooleanField(default=False, verbose_name="several options at once"),
                ),
                (
                    "bounds",
                    tariffs.models.fields.RangesField(
                        blank=True,
                        validators=[tariffs.models.fields.one_range],
                        verbose_name="bounds of the options' product",
                    ),
                ),
                (
                    "band_source",
                    models.CharField(
                        choices=[
                            ("input", "a number typed in"),
                            ("term_months", "the term's started months"),
                            ("term_days", "the term's days"),
                            ("age", "the person's age"),
                            ("head_count", "the head count"),
                        ],
                        default="input",
                        max_length=12,
                        verbose_name="band is picked by",
                    ),
                ),
                (
                    "formula_places",
                    models.PositiveSmallIntegerField(
                        default=2, verbose_name="formula's decimal places"
                    ),
                ),
            ],
            options={
                "verbose_name": "factor",
                "verbose_name_plural": "factors",
                "ordering": ["position", "pk"],
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="Product",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                ("code", models.CharField(max_length=40, unique=True, verbose_name="code")),
            ],
            options={
                "verbose_name": "product",
                "verbose_name_plural": "products",
                "ordering": ["code"],
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="Risk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                (
                    "label_ru",
                    models.CharField(
                        blank=True, max_length=20, verbose_name="filing's number in Russian"
                    ),
                ),
                (
                    "label_en",
                    models.CharField(
                        blank=True, max_length=20, verbose_name="filing's number in English"
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("year", "a year"),
                            ("day", "a day"),
                            ("trip", "a trip"),
                            ("once", "once"),
                        ],
                        default="year",
                        max_length=10,
                        verbose_name="rate is for",
                    ),
                ),
            ],
            options={
                "verbose_name": "risk",
                "verbose_name_plural": "risks",
                "ordering": ["position", "pk"],
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="Section",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(max_length=40, verbose_name="code")),
            ],
            options={
                "verbose_name": "section",
                "verbose_name_plural": "sections",
                "ordering": ["position", "pk"],
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="HistoricalFormulaInput",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                ("weight", tariffs.models.fields.ExactDecimalField(verbose_name="weight")),
                ("divisor", tariffs.models.fields.ExactDecimalField(verbose_name="divisor")),
                (
                    "allowed",
                    tariffs.models.fields.RangesField(
                        validators=[tariffs.models.fields.one_range], verbose_name="allowed values"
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
                (
                    "factor",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.factor",
                        verbose_name="factor",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical formula input",
                "verbose_name_plural": "historical formula inputs",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOption",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "clause_ru",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in Russian"),
                ),
                (
                    "clause_en",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(blank=True, max_length=40, verbose_name="code")),
                ("allowed", tariffs.models.fields.RangesField(verbose_name="allowed values")),
                (
                    "band_from",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="band from"
                    ),
                ),
                (
                    "band_from_included",
                    models.BooleanField(default=True, verbose_name="including the lower end"),
                ),
                (
                    "band_to",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="band to"
                    ),
                ),
                (
                    "band_to_included",
                    models.BooleanField(default=True, verbose_name="including the upper end"),
                ),
                (
                    "daily_mean",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="mean daily change, μ"
                    ),
                ),
                (
                    "daily_variance",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="variance of daily change, σ²"
                    ),
                ),
                (
                    "last_rate",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="last exchange rate, K₀"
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
                (
                    "factor",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.factor",
                        verbose_name="factor",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical factor option",
                "verbose_name_plural": "historical factor options",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalProduct",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                ("code", models.CharField(db_index=True, max_length=40, verbose_name="code")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical product",
                "verbose_name_plural": "historical products",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Option",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "clause_ru",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in Russian"),
                ),
                (
                    "clause_en",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(blank=True, max_length=40, verbose_name="code")),
                ("allowed", tariffs.models.fields.RangesField(verbose_name="allowed values")),
                (
                    "band_from",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="band from"
                    ),
                ),
                (
                    "band_from_included",
                    models.BooleanField(default=True, verbose_name="including the lower end"),
                ),
                (
                    "band_to",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="band to"
                    ),
                ),
                (
                    "band_to_included",
                    models.BooleanField(default=True, verbose_name="including the upper end"),
                ),
                (
                    "daily_mean",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="mean daily change, μ"
                    ),
                ),
                (
                    "daily_variance",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="variance of daily change, σ²"
                    ),
                ),
                (
                    "last_rate",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="last exchange rate, K₀"
                    ),
                ),
                (
                    "factor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="options",
                        to="tariffs.factor",
                        verbose_name="factor",
                    ),
                ),
            ],
            options={
                "verbose_name": "factor option",
                "verbose_name_plural": "factor options",
                "ordering": ["position", "pk"],
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="HistoricalFactorRisk",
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
                (
                    "factor",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.factor",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.risk",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical factor's risk",
                "verbose_name_plural": "historical factor's risks",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalBaseRate",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "clause_ru",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in Russian"),
                ),
                (
                    "clause_en",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                (
                    "rate",
                    tariffs.models.fields.ExactDecimalField(
                        verbose_name="rate, % of the sum insured"
                    ),
                ),
                (
                    "sex",
                    models.CharField(
                        blank=True,
                        choices=[("M", "male"), ("F", "female")],
                        max_length=1,
                        verbose_name="sex",
                    ),
                ),
                (
                    "age_from",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="age from"
                    ),
                ),
                (
                    "age_to",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="age to"),
                ),
                (
                    "assumed_sex",
                    models.CharField(
                        blank=True,
                        choices=[("M", "male"), ("F", "female")],
                        max_length=1,
                        verbose_name="derived for sex",
                    ),
                ),
                (
                    "assumed_age",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="derived for age"
                    ),
                ),
                (
                    "contracts",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="contracts, n"),
                ),
                (
                    "claim_probability",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="claim probability, q"
                    ),
                ),
                (
                    "mean_sum_insured",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="mean sum insured, S"
                    ),
                ),
                (
                    "mean_claim",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="mean claim, Sb"
                    ),
                ),
                (
                    "safety_coefficient",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="safety coefficient, α"
                    ),
                ),
                (
                    "load",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="load, f"
                    ),
                ),
                ("pool", models.CharField(blank=True, max_length=40, verbose_name="pool")),
                (
                    "printed_pure_rate",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="printed To"
                    ),
                ),
                (
                    "printed_risk_margin",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="printed Tr"
                    ),
                ),
                (
                    "printed_net_rate",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="printed Tn"
                    ),
                ),
                (
                    "printed_gross_rate",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="printed Tb"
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
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.risk",
                        verbose_name="risk",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical base rate",
                "verbose_name_plural": "historical base rates",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="FactorRisk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "factor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.factor",
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="tariffs.risk",
                    ),
                ),
            ],
            options={
                "verbose_name": "factor's risk",
                "abstract": False,
                "default_permissions": (),
                "base_manager_name": "objects",
            },
        ),
        migrations.AddField(
            model_name="factor",
            name="risks",
            field=models.ManyToManyField(
                blank=True,
                help_text="None means every risk.",
                related_name="factors",
                through="tariffs.FactorRisk",
                to="tariffs.risk",
                verbose_name="risks",
            ),
        ),
        migrations.CreateModel(
            name="BaseRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "clause_ru",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in Russian"),
                ),
                (
                    "clause_en",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                (
                    "rate",
                    tariffs.models.fields.ExactDecimalField(
                        verbose_name="rate, % of the sum insured"
                    ),
                ),
                (
                    "sex",
                    models.CharField(
                        blank=True,
                        choices=[("M", "male"), ("F", "female")],
                        max_length=1,
                        verbose_name="sex",
                    ),
                ),
                (
                    "age_from",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="age from"
                    ),
                ),
                (
                    "age_to",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="age to"),
                ),
                (
                    "assumed_sex",
                    models.CharField(
                        blank=True,
                        choices=[("M", "male"), ("F", "female")],
                        max_length=1,
                        verbose_name="derived for sex",
                    ),
                ),
                (
                    "assumed_age",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="derived for age"
                    ),
                ),
                (
                    "contracts",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="contracts, n"),
                ),
                (
                    "claim_probability",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="claim probability, q"
                    ),
                ),
                (
                    "mean_sum_insured",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="mean sum insured, S"
                    ),
                ),
                (
                    "mean_claim",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="mean claim, Sb"
                    ),
                ),
                (
                    "safety_coefficient",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="safety coefficient, α"
                    ),
                ),
                (
                    "load",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="load, f"
                    ),
                ),
                ("pool", models.CharField(blank=True, max_length=40, verbose_name="pool")),
                (
                    "printed_pure_rate",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="printed To"
                    ),
                ),
                (
                    "printed_risk_margin",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="printed Tr"
                    ),
                ),
                (
                    "printed_net_rate",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="printed Tn"
                    ),
                ),
                (
                    "printed_gross_rate",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="printed Tb"
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rates",
                        to="tariffs.risk",
                        verbose_name="risk",
                    ),
                ),
            ],
            options={
                "verbose_name": "base rate",
                "verbose_name_plural": "base rates",
                "ordering": ["position", "pk"],
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="Rule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "clause_ru",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in Russian"),
                ),
                (
                    "clause_en",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("needs_any", "needs any of"),
                            ("needs_all", "needs all of"),
                            ("excludes", "excludes"),
                        ],
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                (
                    "factor",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="tariffs.factor",
                        verbose_name="factor",
                    ),
                ),
                (
                    "option",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="tariffs.option",
                        verbose_name="factor option",
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="tariffs.risk",
                        verbose_name="risk",
                    ),
                ),
            ],
            options={
                "verbose_name": "rule",
                "verbose_name_plural": "rules",
                "ordering": ["position", "pk"],
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="HistoricalRuleRisk",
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
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.risk",
                    ),
                ),
                (
                    "rule",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.rule",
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
            name="HistoricalRuleOption",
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
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "option",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.option",
                    ),
                ),
                (
                    "rule",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.rule",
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
            name="HistoricalRuleFactor",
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
                (
                    "factor",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.factor",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rule",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.rule",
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
            name="RuleFactor",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "factor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="tariffs.factor",
                    ),
                ),
                (
                    "rule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.rule",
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
        migrations.AddField(
            model_name="rule",
            name="target_factors",
            field=models.ManyToManyField(
                blank=True,
                related_name="+",
                through="tariffs.RuleFactor",
                to="tariffs.factor",
                verbose_name="these factors",
            ),
        ),
        migrations.CreateModel(
            name="RuleOption",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "option",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="tariffs.option",
                    ),
                ),
                (
                    "rule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.rule",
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
        migrations.AddField(
            model_name="rule",
            name="target_options",
            field=models.ManyToManyField(
                blank=True,
                related_name="+",
                through="tariffs.RuleOption",
                to="tariffs.option",
                verbose_name="these options",
            ),
        ),
        migrations.CreateModel(
            name="RuleRisk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="tariffs.risk",
                    ),
                ),
                (
                    "rule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.rule",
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
        migrations.AddField(
            model_name="rule",
            name="target_risks",
            field=models.ManyToManyField(
                blank=True,
                related_name="+",
                through="tariffs.RuleRisk",
                to="tariffs.risk",
                verbose_name="these risks",
            ),
        ),
        migrations.AddField(
            model_name="risk",
            name="section",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="risks",
                to="tariffs.section",
                verbose_name="section",
            ),
        ),
        migrations.CreateModel(
            name="TariffVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.PositiveIntegerField(editable=False, verbose_name="version number"),
                ),
                (
                    "filing_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="filing in Russian"),
                ),
                (
                    "filing_en",
                    models.CharField(blank=True, max_length=300, verbose_name="filing in English"),
                ),
                (
                    "effective_from",
                    models.DateField(blank=True, null=True, verbose_name="in force from"),
                ),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "published_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="published at"),
                ),
                (
                    "currencies",
                    models.JSONField(
                        default=tariffs.models.versions._home_currency, verbose_name="currencies"
                    ),
                ),
                (
                    "load",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="load, %"
                    ),
                ),
                (
                    "load_adjustable",
                    models.BooleanField(default=False, verbose_name="the load may be lowered"),
                ),
                (
                    "load_clause_ru",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="load clause in Russian"
                    ),
                ),
                (
                    "load_clause_en",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="load clause in English"
                    ),
                ),
                (
                    "long_term",
                    models.CharField(
                        choices=[
                            ("refused", "refused"),
                            ("started_months", "started months / 12"),
                            ("full_months", "full months / 12"),
                        ],
                        default="refused",
                        max_length=20,
                        verbose_name="term beyond a year",
                    ),
                ),
                (
                    "term_clause_ru",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="term clause in Russian"
                    ),
                ),
                (
                    "term_clause_en",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="term clause in English"
                    ),
                ),
                (
                    "total_bounds",
                    tariffs.models.fields.RangesField(
                        blank=True,
                        validators=[tariffs.models.fields.one_range],
                        verbose_name="bounds of the total coefficient",
                    ),
                ),
                (
                    "total_bounds_clause_ru",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="bounds clause in Russian"
                    ),
                ),
                (
                    "total_bounds_clause_en",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="bounds clause in English"
                    ),
                ),
                (
                    "based_on",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.tariffversion",
                    ),
                ),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="tariffs.product",
                        verbose_name="product",
                    ),
                ),
                (
                    "published_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "tariff version",
                "verbose_name_plural": "tariff versions",
                "ordering": ["product", "-number"],
                "permissions": [("publish_tariffversion", "Can publish a tariff version")],
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.AddField(
            model_name="section",
            name="version",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="sections",
                to="tariffs.tariffversion",
                verbose_name="tariff version",
            ),
        ),
        migrations.AddField(
            model_name="rule",
            name="version",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="rules",
                to="tariffs.tariffversion",
                verbose_name="tariff version",
            ),
        ),
        migrations.AddField(
            model_name="risk",
            name="version",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="risks",
                to="tariffs.tariffversion",
                verbose_name="tariff version",
            ),
        ),
        migrations.CreateModel(
            name="HistoricalVariant",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical variant",
                "verbose_name_plural": "historical variants",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTermStep",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("up_to", models.PositiveSmallIntegerField(verbose_name="term up to")),
                (
                    "unit",
                    models.CharField(
                        choices=[("days", "days"), ("months", "started months")],
                        default="months",
                        max_length=10,
                        verbose_name="unit",
                    ),
                ),
                (
                    "percent",
                    tariffs.models.fields.ExactDecimalField(verbose_name="% of the yearly premium"),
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
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical term scale step",
                "verbose_name_plural": "historical term scale",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTariffVersion",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.PositiveIntegerField(editable=False, verbose_name="version number"),
                ),
                (
                    "filing_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="filing in Russian"),
                ),
                (
                    "filing_en",
                    models.CharField(blank=True, max_length=300, verbose_name="filing in English"),
                ),
                (
                    "effective_from",
                    models.DateField(blank=True, null=True, verbose_name="in force from"),
                ),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "published_at",
                    models.DateTimeField(editable=False, null=True, verbose_name="published at"),
                ),
                (
                    "currencies",
                    models.JSONField(
                        default=tariffs.models.versions._home_currency, verbose_name="currencies"
                    ),
                ),
                (
                    "load",
                    tariffs.models.fields.ExactDecimalField(
                        blank=True, null=True, verbose_name="load, %"
                    ),
                ),
                (
                    "load_adjustable",
                    models.BooleanField(default=False, verbose_name="the load may be lowered"),
                ),
                (
                    "load_clause_ru",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="load clause in Russian"
                    ),
                ),
                (
                    "load_clause_en",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="load clause in English"
                    ),
                ),
                (
                    "long_term",
                    models.CharField(
                        choices=[
                            ("refused", "refused"),
                            ("started_months", "started months / 12"),
                            ("full_months", "full months / 12"),
                        ],
                        default="refused",
                        max_length=20,
                        verbose_name="term beyond a year",
                    ),
                ),
                (
                    "term_clause_ru",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="term clause in Russian"
                    ),
                ),
                (
                    "term_clause_en",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="term clause in English"
                    ),
                ),
                (
                    "total_bounds",
                    tariffs.models.fields.RangesField(
                        blank=True,
                        validators=[tariffs.models.fields.one_range],
                        verbose_name="bounds of the total coefficient",
                    ),
                ),
                (
                    "total_bounds_clause_ru",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="bounds clause in Russian"
                    ),
                ),
                (
                    "total_bounds_clause_en",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="bounds clause in English"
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
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "published_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "product",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.product",
                        verbose_name="product",
                    ),
                ),
                (
                    "based_on",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariffversion",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical tariff version",
                "verbose_name_plural": "historical tariff versions",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSection",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical section",
                "verbose_name_plural": "historical sections",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRule",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "clause_ru",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in Russian"),
                ),
                (
                    "clause_en",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("needs_any", "needs any of"),
                            ("needs_all", "needs all of"),
                            ("excludes", "excludes"),
                        ],
                        max_length=10,
                        verbose_name="kind",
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
                (
                    "factor",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.factor",
                        verbose_name="factor",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "option",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.option",
                        verbose_name="factor option",
                    ),
                ),
                (
                    "risk",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.risk",
                        verbose_name="risk",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical rule",
                "verbose_name_plural": "historical rules",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalRisk",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                (
                    "label_ru",
                    models.CharField(
                        blank=True, max_length=20, verbose_name="filing's number in Russian"
                    ),
                ),
                (
                    "label_en",
                    models.CharField(
                        blank=True, max_length=20, verbose_name="filing's number in English"
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("year", "a year"),
                            ("day", "a day"),
                            ("trip", "a trip"),
                            ("once", "once"),
                        ],
                        default="year",
                        max_length=10,
                        verbose_name="rate is for",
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
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "section",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.section",
                        verbose_name="section",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical risk",
                "verbose_name_plural": "historical risks",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalFactor",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "clause_ru",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in Russian"),
                ),
                (
                    "clause_en",
                    models.CharField(blank=True, max_length=200, verbose_name="clause in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("value", "chosen value"),
                            ("band", "band of a number"),
                            ("formula", "formula"),
                            ("currency", "currency corridor"),
                            ("addition", "addition to the base rate"),
                        ],
                        default="value",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                (
                    "presence",
                    models.CharField(
                        choices=[
                            ("optional", "optional"),
                            ("expected", "expected"),
                            ("compulsory", "compulsory"),
                        ],
                        default="optional",
                        help_text="Leaving out an expected factor gives a warning; a compulsory one, a refusal.",
                        max_length=12,
                        verbose_name="use",
                    ),
                ),
                (
                    "many",
                    models.BooleanField(default=False, verbose_name="several options at once"),
                ),
                (
                    "bounds",
                    tariffs.models.fields.RangesField(
                        blank=True,
                        validators=[tariffs.models.fields.one_range],
                        verbose_name="bounds of the options' product",
                    ),
                ),
                (
                    "band_source",
                    models.CharField(
                        choices=[
                            ("input", "a number typed in"),
                            ("term_months", "the term's started months"),
                            ("term_days", "the term's days"),
                            ("age", "the person's age"),
                            ("head_count", "the head count"),
                        ],
                        default="input",
                        max_length=12,
                        verbose_name="band is picked by",
                    ),
                ),
                (
                    "formula_places",
                    models.PositiveSmallIntegerField(
                        default=2, verbose_name="formula's decimal places"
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
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical factor",
                "verbose_name_plural": "historical factors",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="factor",
            name="version",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="factors",
                to="tariffs.tariffversion",
                verbose_name="tariff version",
            ),
        ),
        migrations.CreateModel(
            name="TermStep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("up_to", models.PositiveSmallIntegerField(verbose_name="term up to")),
                (
                    "unit",
                    models.CharField(
                        choices=[("days", "days"), ("months", "started months")],
                        default="months",
                        max_length=10,
                        verbose_name="unit",
                    ),
                ),
                (
                    "percent",
                    tariffs.models.fields.ExactDecimalField(verbose_name="% of the yearly premium"),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="term_steps",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "term scale step",
                "verbose_name_plural": "term scale",
                "ordering": ["unit", "up_to"],
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="Variant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="variants",
                        to="tariffs.tariffversion",
                        verbose_name="tariff version",
                    ),
                ),
            ],
            options={
                "verbose_name": "variant",
                "verbose_name_plural": "variants",
                "ordering": ["position", "pk"],
                "abstract": False,
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="RateVariant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "rate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="tariffs.baserate",
                    ),
                ),
                (
                    "variant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="tariffs.variant",
                    ),
                ),
            ],
            options={
                "verbose_name": "base rate's variant",
                "abstract": False,
                "default_permissions": (),
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="HistoricalRateVariant",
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
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rate",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.baserate",
                    ),
                ),
                (
                    "variant",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="tariffs.variant",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical base rate's variant",
                "verbose_name_plural": "historical base rate's variants",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="baserate",
            name="variants",
            field=models.ManyToManyField(
                blank=True,
                related_name="rates",
                through="tariffs.RateVariant",
                to="tariffs.variant",
                verbose_name="variants",
            ),
        ),
        migrations.CreateModel(
            name="FormulaInput",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name_ru",
                    models.CharField(blank=True, max_length=300, verbose_name="name in Russian"),
                ),
                (
                    "name_en",
                    models.CharField(blank=True, max_length=300, verbose_name="name in English"),
                ),
                (
                    "position",
                    models.PositiveIntegerField(blank=True, default=0, verbose_name="position"),
                ),
                ("code", models.CharField(max_length=40, verbose_name="code")),
                ("weight", tariffs.models.fields.ExactDecimalField(verbose_name="weight")),
                ("divisor", tariffs.models.fields.ExactDecimalField(verbose_name="divisor")),
                (
                    "allowed",
                    tariffs.models.fields.RangesField(
                        validators=[tariffs.models.fields.one_range], verbose_name="allowed values"
                    ),
                ),
                (
                    "factor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="inputs",
                        to="tariffs.factor",
                        verbose_name="factor",
                    ),
                ),
            ],
            options={
                "verbose_name": "formula input",
                "verbose_name_plural": "formula inputs",
                "ordering": ["position", "pk"],
                "abstract": False,
                "base_manager_name": "objects",
                "constraints": [
                    models.UniqueConstraint(fields=("factor", "code"), name="unique_input")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="option",
            constraint=models.UniqueConstraint(fields=("factor", "code"), name="unique_option"),
        ),
        migrations.AddConstraint(
            model_name="factorrisk",
            constraint=models.UniqueConstraint(fields=("factor", "risk"), name="one_factor_risk"),
        ),
        migrations.AddConstraint(
            model_name="rulefactor",
            constraint=models.UniqueConstraint(fields=("rule", "factor"), name="one_rule_factor"),
        ),
        migrations.AddConstraint(
            model_name="ruleoption",
            constraint=models.UniqueConstraint(fields=("rule", "option"), name="one_rule_option"),
        ),
        migrations.AddConstraint(
            model_name="rulerisk",
            constraint=models.UniqueConstraint(fields=("rule", "risk"), name="one_rule_risk"),
        ),
        migrations.AddConstraint(
            model_name="tariffversion",
            constraint=models.UniqueConstraint(
                fields=("product", "number"), name="unique_version_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="tariffversion",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("published_at", None), ("effective_from__isnull", False), _connector="OR"
                ),
                name="a_published_version_has_a_date",
            ),
        ),
        migrations.AddConstraint(
            model_name="section",
            constraint=models.UniqueConstraint(fields=("version", "code"), name="unique_section"),
        ),
        migrations.AddConstraint(
            model_name="rule",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("factor", None), ("option", None), ("risk__isnull", False)),
                    models.Q(("factor__isnull", False), ("option", None), ("risk", None)),
                    models.Q(("factor", None), ("option__isnull", False), ("risk", None)),
                    _connector="OR",
                ),
                name="a_rule_has_one_subject",
                violation_error_message="Choose exactly one risk, factor or option as the subject.",
            ),
        ),
        migrations.AddConstraint(
            model_name="risk",
            constraint=models.UniqueConstraint(fields=("version", "code"), name="unique_risk"),
        ),
        migrations.AddConstraint(
            model_name="factor",
            constraint=models.UniqueConstraint(fields=("version", "code"), name="unique_factor"),
        ),
        migrations.AddConstraint(
            model_name="termstep",
            constraint=models.UniqueConstraint(
                fields=("version", "unit", "up_to"), name="unique_term_step"
            ),
        ),
        migrations.AddConstraint(
            model_name="variant",
            constraint=models.UniqueConstraint(fields=("version", "code"), name="unique_variant"),
        ),
        migrations.AddConstraint(
            model_name="ratevariant",
            constraint=models.UniqueConstraint(fields=("rate", "variant"), name="one_rate_variant"),
        ),
    ]
