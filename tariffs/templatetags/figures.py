"""The `display` functions as template filters. They are built in, so no template loads them."""

from django import template

from tariffs.catalogue import labels
from tariffs.formats import display

register = template.Library()
for function in (display.show, display.amount, display.money, display.day):
    register.filter(function)
register.filter(labels.scope)
register.filter(labels.shortest_first)
