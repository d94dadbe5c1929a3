import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Job',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(max_length=40)),
                ('title', models.TextField()),
                ('version', models.PositiveSmallIntegerField(default=1, help_text='Of params, figures and result.')),
                ('params', models.JSONField(default=dict)),
                ('key', models.CharField(help_text='The same for the same work.', max_length=64)),
                ('queue', models.CharField(default='planning', max_length=20)),
                ('language', models.CharField(default='en', max_length=20)),
                ('state', models.CharField(choices=[('queued', 'Waiting'), ('running', 'Running'), ('done', 'Done'), ('failed', 'Failed'), ('cancelled', 'Cancelled')], db_index=True, default='queued', max_length=10)),
                ('created', models.DateTimeField(default=django.utils.timezone.now)),
                ('sent', models.DateTimeField(blank=True, help_text='When Redis last took its id.', null=True)),
                ('started', models.DateTimeField(blank=True, null=True)),
                ('finished', models.DateTimeField(blank=True, null=True)),
                ('tries', models.PositiveSmallIntegerField(default=0)),
                ('claim', models.UUIDField(blank=True, help_text='Only the run that holds it may store a result.', null=True)),
                ('heartbeat', models.DateTimeField(blank=True, null=True)),
                ('stage', models.TextField(blank=True)),
                ('progress', models.FloatField(default=0)),
                ('figures', models.JSONField(blank=True, default=dict)),
                ('result', models.JSONField(blank=True, default=dict)),
                ('error', models.TextField(blank=True)),
                ('log', models.TextField(blank=True)),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='RateEstimate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('line', models.CharField(max_length=100)),
                ('style', models.CharField(max_length=100)),
                ('minutes', models.DecimalField(decimal_places=6, max_digits=15)),
                ('low', models.DecimalField(decimal_places=6, max_digits=15)),
                ('high', models.DecimalField(decimal_places=6, max_digits=15)),
                ('days', models.PositiveIntegerField()),
                ('pieces', models.PositiveBigIntegerField()),
                ('hours', models.FloatField()),
                ('empty_days', models.PositiveIntegerField()),
                ('outliers', models.PositiveIntegerField()),
                ('accepted', models.DecimalField(decimal_places=6, max_digits=15, null=True)),
                ('replaced', models.DecimalField(decimal_places=6, max_digits=15, null=True)),
                ('job', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='planning.job')),
            ],
        ),
        migrations.CreateModel(
            name='StoredPlan',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('quarter', models.CharField(db_index=True, max_length=7, verbose_name='quarter')),
                ('name', models.CharField(blank=True, max_length=100, verbose_name='name')),
                ('kind', models.CharField(choices=[('plan', 'Plan'), ('replan', 'Replan'), ('what-if', 'What-if')], default='plan', max_length=10, verbose_name='kind')),
                ('method', models.CharField(max_length=20, verbose_name='method')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='made')),
                ('changed_at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='changed')),
                ('revision', models.PositiveIntegerField(default=0, verbose_name='revision')),
                ('snapshot', models.BinaryField(default=b'')),
                ('source', models.BinaryField(default=b'')),
                ('document', models.BinaryField(default=b'')),
                ('details', models.JSONField(blank=True, default=dict, verbose_name='details')),
                ('summary', models.JSONField(blank=True, default=dict, verbose_name='summary')),
                ('outdated', models.JSONField(blank=True, default=list, verbose_name='outdated tables')),
                ('broken_count', models.PositiveIntegerField(default=0, verbose_name='broken rules')),
                ('missed_count', models.PositiveIntegerField(default=0, verbose_name='missed goals')),
                ('fingerprints', models.JSONField(blank=True, default=dict)),
                ('created_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='made by')),
                ('job', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='planning.job', verbose_name='job')),
                ('parent', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='planning.storedplan', verbose_name='made from')),
            ],
            options={
                'verbose_name': 'plan',
                'verbose_name_plural': 'plans',
                'ordering': ('-id',),
            },
        ),
        migrations.CreateModel(
            name='Replanning',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('frozen_days', models.PositiveSmallIntegerField()),
                ('report', models.JSONField(default=dict)),
                ('plan', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='replanning', to='planning.storedplan')),
            ],
        ),
        migrations.CreateModel(
            name='Change',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(verbose_name='revision')),
                ('action', models.CharField(choices=[('made', 'Made'), ('edit', 'Edit'), ('job', 'Planning'), ('undo', 'Undo'), ('redo', 'Redo'), ('approve', 'Approval'), ('reopen', 'Reopening')], max_length=10, verbose_name='action')),
                ('text', models.TextField(verbose_name='what')),
                ('at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='when')),
                ('document', models.BinaryField(default=b'')),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='who')),
                ('plan', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='changes', to='planning.storedplan')),
            ],
            options={
                'verbose_name': 'change',
                'verbose_name_plural': 'changes',
                'ordering': ('id',),
            },
        ),
        migrations.CreateModel(
            name='Approval',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('month', models.CharField(max_length=7, verbose_name='month')),
                ('state', models.CharField(choices=[('approved', 'Approved'), ('superseded', 'Superseded'), ('reopened', 'Reopened')], default='approved', max_length=10, verbose_name='state')),
                ('comment', models.TextField(blank=True, verbose_name='comment')),
                ('at', models.DateTimeField(default=django.utils.timezone.now, verbose_name='when')),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name='who')),
                ('plan', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='approvals', to='planning.storedplan')),
            ],
            options={
                'verbose_name': 'approval',
                'verbose_name_plural': 'approvals',
                'ordering': ('month', 'id'),
            },
        ),
        migrations.CreateModel(
            name='Worker',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=300)),
                ('queue', models.CharField(max_length=20)),
                ('seen', models.DateTimeField()),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('name', 'queue'), name='worker_once_per_queue')],
            },
        ),
        migrations.AddConstraint(
            model_name='job',
            constraint=models.UniqueConstraint(condition=models.Q(('state__in', ['queued', 'running'])), fields=('key',), name='same_work_once'),
        ),
        migrations.AddConstraint(
            model_name='rateestimate',
            constraint=models.UniqueConstraint(fields=('line', 'style'), name='one_estimate_a_pair'),
        ),
        migrations.AddConstraint(
            model_name='approval',
            constraint=models.UniqueConstraint(condition=models.Q(('state', 'approved')), fields=('month',), name='one_approved_plan_a_month'),
        ),
    ]
