from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('analysis', '0002_summary_index'),
        ('plant', '0002_asset_indexes'),
    ]

    operations = [
        migrations.AddIndex(
            model_name='analysis',
            index=models.Index(fields=['action', 'yearly_saving', 'failures'], name='analysis_by_action'),
        ),
    ]
