"""Filters and tags for figures and labels. They are built in, so no template loads them."""

from django import template

from tariffs.catalogue import labels
from tariffs.formats import display, passages, wording
from tariffs.rating.kinds import kind_of

register = template.Library()
for function in (display.show, display.amount, display.money, display.day):
    register.filter(function)
register.filter(passages.folded)
register.filter(passages.changed_to)
register.filter(labels.scope)
register.filter(labels.shortest_first)
register.filter(kind_of)
register.filter(wording.with_blanks)
register.filter(labels.setting_rows)
register.filter(labels.settings_in_use)
register.filter(labels.settings_to_print)
register.filter(labels.policy_money)
register.filter(labels.rate_sign)
register.filter(labels.sum_currency)
register.filter(labels.allowed_sums)
for tag in (labels.rate_in_unit, labels.rate_with_basis, labels.sum_in_currency):
    register.simple_tag(tag)
