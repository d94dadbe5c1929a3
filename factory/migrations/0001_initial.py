import datetime
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='ColumnMapping',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('subject', models.CharField(max_length=300, unique=True)),
                ('column', models.CharField(max_length=30)),
            ],
        ),
        migrations.CreateModel(
            name='Clock',
            fields=[
                ('id', models.PositiveSmallIntegerField(default=1, primary_key=True, serialize=False)),
                ('changed_at', models.DateTimeField()),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('id', 1)), name='clock_is_one_row')],
            },
        ),
        migrations.CreateModel(
            name='Customer',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('folded', models.CharField(editable=False, max_length=300)),
                ('code', models.CharField(max_length=100)),
                ('name', models.CharField(blank=True, max_length=255)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('folded',), name='customers_key'), models.CheckConstraint(condition=models.Q(('code', ''), _negated=True), name='customers_code_valid')],
            },
        ),
        migrations.CreateModel(
            name='Deletion',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('table', models.CharField(max_length=20)),
                ('row_id', models.BigIntegerField()),
                ('key', models.JSONField()),
                ('deleted_at', models.DateTimeField()),
            ],
            options={
                'indexes': [models.Index(fields=['table', 'deleted_at'], name='deletions_by_time')],
            },
        ),
        migrations.CreateModel(
            name='Holiday',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('date', models.DateField()),
                ('name', models.CharField(blank=True, max_length=255)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('date',), name='holidays_key'), models.CheckConstraint(condition=models.Q(('date__gte', datetime.date(1950, 1, 1)), ('date__lte', datetime.date(2199, 12, 31))), name='holidays_date_valid')],
            },
        ),
        migrations.CreateModel(
            name='Line',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('folded', models.CharField(editable=False, max_length=300)),
                ('code', models.CharField(max_length=100)),
                ('name', models.CharField(blank=True, max_length=255)),
                ('shop', models.CharField(blank=True, max_length=100)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('folded',), name='lines_key'), models.CheckConstraint(condition=models.Q(('code', ''), _negated=True), name='lines_code_valid')],
            },
        ),
        migrations.CreateModel(
            name='Crew',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('workers', models.DecimalField(decimal_places=6, max_digits=15)),
                ('shift_hours', models.DecimalField(decimal_places=6, max_digits=15)),
                ('line', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, to='factory.line')),
            ],
        ),
        migrations.CreateModel(
            name='Material',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('folded', models.CharField(editable=False, max_length=300)),
                ('code', models.CharField(max_length=100)),
                ('name', models.CharField(blank=True, max_length=255)),
                ('unit', models.CharField(blank=True, max_length=255)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('folded',), name='materials_key'), models.CheckConstraint(condition=models.Q(('code', ''), _negated=True), name='materials_code_valid')],
            },
        ),
        migrations.CreateModel(
            name='Setting',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('folded', models.CharField(editable=False, max_length=300)),
                ('key', models.CharField(max_length=100)),
                ('value', models.CharField(blank=True, max_length=255)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('folded',), name='settings_key'), models.CheckConstraint(condition=models.Q(('key', ''), _negated=True), name='settings_key_valid')],
            },
        ),
        migrations.CreateModel(
            name='Style',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('folded', models.CharField(editable=False, max_length=300)),
                ('code', models.CharField(max_length=100)),
                ('name', models.CharField(blank=True, max_length=255)),
                ('minutes', models.DecimalField(decimal_places=6, max_digits=15)),
                ('shop', models.CharField(blank=True, max_length=100)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('folded',), name='styles_key'), models.CheckConstraint(condition=models.Q(('code', ''), _negated=True), name='styles_code_valid'), models.CheckConstraint(condition=models.Q(('minutes__gt', 0), ('minutes__lte', 100000)), name='styles_minutes_valid')],
            },
        ),
        migrations.CreateModel(
            name='Product',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('price', models.DecimalField(decimal_places=6, max_digits=15)),
                ('usage', models.DecimalField(decimal_places=6, max_digits=15)),
                ('profit', models.DecimalField(blank=True, decimal_places=6, max_digits=15)),
                ('material', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.material')),
                ('style', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.style')),
            ],
        ),
        migrations.CreateModel(
            name='Pin',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('month', models.CharField(max_length=7)),
                ('quantity', models.IntegerField()),
                ('material', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='factory.material')),
                ('product', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, to='factory.product')),
                ('style', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='factory.style')),
            ],
        ),
        migrations.CreateModel(
            name='Output',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('date', models.DateField()),
                ('quantity', models.IntegerField()),
                ('hours', models.DecimalField(blank=True, decimal_places=6, max_digits=15, null=True)),
                ('line', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.line')),
                ('material', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='factory.material')),
                ('product', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, to='factory.product')),
                ('style', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='factory.style')),
            ],
            options={
                'verbose_name_plural': 'output',
            },
        ),
        migrations.CreateModel(
            name='Order',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('folded', models.CharField(editable=False, max_length=300)),
                ('reference', models.CharField(max_length=100)),
                ('quantity', models.IntegerField()),
                ('quarter', models.CharField(blank=True, db_index=True, max_length=7)),
                ('customer', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.customer')),
                ('material', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='factory.material')),
                ('product', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, to='factory.product')),
                ('style', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='factory.style')),
            ],
        ),
        migrations.CreateModel(
            name='Market',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('least', models.IntegerField()),
                ('most', models.IntegerField()),
                ('material', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='factory.material')),
                ('product', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, to='factory.product')),
                ('style', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='factory.style')),
            ],
            options={
                'verbose_name_plural': 'market',
            },
        ),
        migrations.CreateModel(
            name='Demand',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('quantity', models.IntegerField()),
                ('material', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='factory.material')),
                ('product', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, to='factory.product')),
                ('style', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, to='factory.style')),
            ],
            options={
                'verbose_name_plural': 'demand',
            },
        ),
        migrations.CreateModel(
            name='Supply',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('folded', models.CharField(editable=False, max_length=300)),
                ('date', models.DateField()),
                ('quantity', models.DecimalField(decimal_places=6, max_digits=15)),
                ('reference', models.CharField(blank=True, max_length=100)),
                ('material', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.material')),
            ],
            options={
                'verbose_name_plural': 'supplies',
            },
        ),
        migrations.CreateModel(
            name='Upload',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created', models.DateTimeField(auto_now_add=True)),
                ('choices', models.JSONField(default=dict)),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='UploadFile',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.TextField()),
                ('content', models.BinaryField()),
                ('upload', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='files', to='factory.upload')),
            ],
        ),
        migrations.CreateModel(
            name='Fund',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('month', models.CharField(max_length=7)),
                ('hours', models.DecimalField(decimal_places=6, max_digits=15)),
                ('line', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.line')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('line', 'month'), name='funds_key'), models.CheckConstraint(condition=models.Q(('month__gte', '1950-01'), ('month__lte', '2199-12')), name='funds_month_valid'), models.CheckConstraint(condition=models.Q(('hours__gte', 0), ('hours__lte', 10000000)), name='funds_hours_valid')],
            },
        ),
        migrations.CreateModel(
            name='Ban',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('line', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.line')),
                ('material', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.material')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('line', 'material'), name='bans_key')],
            },
        ),
        migrations.CreateModel(
            name='Shipment',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('folded', models.CharField(editable=False, max_length=300)),
                ('date', models.DateField()),
                ('reference', models.CharField(max_length=100)),
                ('quantity', models.IntegerField()),
                ('material', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.material')),
                ('order', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, to='factory.order')),
                ('style', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.style')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('date', 'folded', 'style', 'material'), name='shipments_key'), models.CheckConstraint(condition=models.Q(('date__gte', datetime.date(1950, 1, 1)), ('date__lte', datetime.date(2199, 12, 31))), name='shipments_date_valid'), models.CheckConstraint(condition=models.Q(('reference', ''), _negated=True), name='shipments_reference_valid'), models.CheckConstraint(condition=models.Q(('quantity__gte', 0), ('quantity__lte', 100000000)), name='shipments_quantity_valid')],
            },
        ),
        migrations.CreateModel(
            name='Rate',
            fields=[
                ('id', models.BigAutoField(primary_key=True, serialize=False)),
                ('words', models.TextField(editable=False)),
                ('changed_at', models.DateTimeField(db_index=True, editable=False)),
                ('changed_by', models.CharField(blank=True, editable=False, max_length=150)),
                ('minutes', models.DecimalField(decimal_places=6, max_digits=15)),
                ('line', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.line')),
                ('style', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to='factory.style')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('line', 'style'), name='rates_key'), models.CheckConstraint(condition=models.Q(('minutes__gt', 0), ('minutes__lte', 100000)), name='rates_minutes_valid')],
            },
        ),
        migrations.AddConstraint(
            model_name='product',
            constraint=models.UniqueConstraint(fields=('style', 'material'), name='products_key'),
        ),
        migrations.AddConstraint(
            model_name='product',
            constraint=models.CheckConstraint(condition=models.Q(('price__gte', 0), ('price__lte', 999999999)), name='products_price_valid'),
        ),
        migrations.AddConstraint(
            model_name='product',
            constraint=models.CheckConstraint(condition=models.Q(('usage__gte', 0), ('usage__lte', 1000000)), name='products_usage_valid'),
        ),
        migrations.AddConstraint(
            model_name='product',
            constraint=models.CheckConstraint(condition=models.Q(('profit__gte', -999999999), ('profit__lte', 999999999)), name='products_profit_valid'),
        ),
        migrations.AddConstraint(
            model_name='pin',
            constraint=models.UniqueConstraint(fields=('month', 'style', 'material'), name='pins_key'),
        ),
        migrations.AddConstraint(
            model_name='pin',
            constraint=models.CheckConstraint(condition=models.Q(('month__gte', '1950-01'), ('month__lte', '2199-12')), name='pins_month_valid'),
        ),
        migrations.AddConstraint(
            model_name='pin',
            constraint=models.CheckConstraint(condition=models.Q(('quantity__gte', 0), ('quantity__lte', 100000000)), name='pins_quantity_valid'),
        ),
        migrations.AddConstraint(
            model_name='output',
            constraint=models.UniqueConstraint(fields=('date', 'line', 'style', 'material'), name='output_key'),
        ),
        migrations.AddConstraint(
            model_name='output',
            constraint=models.CheckConstraint(condition=models.Q(('date__gte', datetime.date(1950, 1, 1)), ('date__lte', datetime.date(2199, 12, 31))), name='output_date_valid'),
        ),
        migrations.AddConstraint(
            model_name='output',
            constraint=models.CheckConstraint(condition=models.Q(('quantity__gte', 0), ('quantity__lte', 100000000)), name='output_quantity_valid'),
        ),
        migrations.AddConstraint(
            model_name='output',
            constraint=models.CheckConstraint(condition=models.Q(('hours__gte', 0), ('hours__lte', 10000000)), name='output_hours_valid'),
        ),
        migrations.AddConstraint(
            model_name='order',
            constraint=models.UniqueConstraint(fields=('folded', 'style', 'material'), name='orders_key'),
        ),
        migrations.AddConstraint(
            model_name='order',
            constraint=models.CheckConstraint(condition=models.Q(('reference', ''), _negated=True), name='orders_reference_valid'),
        ),
        migrations.AddConstraint(
            model_name='order',
            constraint=models.CheckConstraint(condition=models.Q(('quantity__gte', 0), ('quantity__lte', 100000000)), name='orders_quantity_valid'),
        ),
        migrations.AddConstraint(
            model_name='order',
            constraint=models.CheckConstraint(condition=models.Q(('quarter__gte', '1950-Q1'), ('quarter__lte', '2199-Q4')), name='orders_quarter_valid'),
        ),
        migrations.AddConstraint(
            model_name='market',
            constraint=models.UniqueConstraint(fields=('style', 'material'), name='market_key'),
        ),
        migrations.AddConstraint(
            model_name='market',
            constraint=models.CheckConstraint(condition=models.Q(('least__gte', 0), ('least__lte', 100000000)), name='market_least_valid'),
        ),
        migrations.AddConstraint(
            model_name='market',
            constraint=models.CheckConstraint(condition=models.Q(('most__gte', 0), ('most__lte', 100000000)), name='market_most_valid'),
        ),
        migrations.AddConstraint(
            model_name='market',
            constraint=models.CheckConstraint(condition=models.Q(('least__lte', models.F('most'))), name='market_least_within_most'),
        ),
        migrations.AddConstraint(
            model_name='demand',
            constraint=models.UniqueConstraint(fields=('style', 'material'), name='demand_key'),
        ),
        migrations.AddConstraint(
            model_name='demand',
            constraint=models.CheckConstraint(condition=models.Q(('quantity__gte', 0), ('quantity__lte', 100000000)), name='demand_quantity_valid'),
        ),
        migrations.AddConstraint(
            model_name='supply',
            constraint=models.UniqueConstraint(fields=('material', 'date', 'folded'), name='supplies_key'),
        ),
        migrations.AddConstraint(
            model_name='supply',
            constraint=models.CheckConstraint(condition=models.Q(('date__gte', datetime.date(1950, 1, 1)), ('date__lte', datetime.date(2199, 12, 31))), name='supplies_date_valid'),
        ),
        migrations.AddConstraint(
            model_name='supply',
            constraint=models.CheckConstraint(condition=models.Q(('quantity__gte', 0), ('quantity__lte', 999999999)), name='supplies_quantity_valid'),
        ),
    ]
