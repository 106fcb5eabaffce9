"""`tariffs.display` and `wording` as template filters. They are built in, so need no loading."""

from django import template

from tariffs import display, wording

register = template.Library()
for function in (display.show, display.amount, display.money, display.day):
    register.filter(function)
register.filter(wording.scope)
register.filter(wording.shortest_first)
