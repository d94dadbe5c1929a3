"""The application for any WSGI server."""

from django.core.handlers.wsgi import WSGIHandler

from seamplan.startup import setup

setup()
application = WSGIHandler()
