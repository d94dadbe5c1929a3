"""Roles take the place of Django's groups, and accounts have pages of their own."""

from django.contrib import admin
from django.contrib.auth.admin import GroupAdmin  # noqa: F401 (registers what is unregistered below)
from django.contrib.auth.models import Group

admin.site.unregister(Group)
admin.site.site_header = admin.site.site_title = "Seamplan"
