from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("factory", "0002_dated_orders")]

    operations = [
        migrations.RenameModel("ColumnMapping", "RememberedAnswer"),
        migrations.RenameField("rememberedanswer", "column", "answer"),
        migrations.AlterField("rememberedanswer", "answer", models.CharField(max_length=255)),
        migrations.AlterField("rememberedanswer", "subject", models.CharField(max_length=300)),
        migrations.AddField("rememberedanswer", "topic", models.CharField(default="column", max_length=20)),
        migrations.AddConstraint(
            "rememberedanswer", models.UniqueConstraint(fields=("topic", "subject"), name="one_answer")
        ),
        migrations.CreateModel(
            "LeftOutRow",
            [
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created", models.DateTimeField(auto_now_add=True)),
                ("table", models.CharField(max_length=30)),
                ("sheet", models.TextField()),
                ("row", models.PositiveIntegerField()),
                ("quantity", models.CharField(blank=True, max_length=30)),
                ("why", models.TextField()),
                ("key", models.JSONField()),
                ("cells", models.JSONField()),
            ],
        ),
    ]
