from django.apps import AppConfig
from django.utils.translation import gettext, gettext_lazy

from factory import text


class FactoryConfig(AppConfig):
    name = "factory"
    verbose_name = gettext_lazy("Factory data")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        text.translate_with(gettext)
