"""`tariffs.display` as template filters. They are built in: no template has to load them."""

from django import template

from tariffs import display

register = template.Library()
for function in (display.show, display.amount, display.money, display.day):
    register.filter(function)
