from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.utils.translation import gettext, gettext_lazy

from factory import text


class FactoryConfig(AppConfig):
    name = "factory"
    verbose_name = gettext_lazy("Factory data")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from factory.store.turns import queue_writers  # the package imports the models

        text.translate_with(gettext)
        connection_created.connect(queue_writers)
