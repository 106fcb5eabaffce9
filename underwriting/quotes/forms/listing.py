"""Search and paginate the quote page's list of persons."""

from collections.abc import Iterable, Sequence

from django.core.paginator import Page, Paginator

from tariffs.rating import Rating
from tariffs.rating.application import Insured
from tariffs.rating.problems import Problem
from underwriting.quotes.forms.data import FormData
from underwriting.quotes.models import search_key
from underwriting.quotes.services.comparison import person_title as person_title

PAGE_SIZE = 25


def page_of_persons(view: FormData, rating: Rating, problems: Iterable[Problem] = ()) -> Page[int]:
    """Return a page of indexes, filtered by the search and optionally by `problems`."""
    persons = rating.application.insured
    places: Sequence[int] = range(len(persons))
    if view.text("troubled"):
        troubled = {problem.insured for problem in problems}
        if not (places := [place for place in places if place in troubled]):
            view.texts["troubled"], places = "", range(len(persons))
    if words := search_key(view.text("search")).split():
        keys = ((p, search_key(*_searched(persons[p]))) for p in places)
        places = [place for place, key in keys if all(word in key for word in words)]
    page = Paginator(places, PAGE_SIZE).get_page(view.number("page") or 1)
    view.texts["page"] = str(page.number)
    return page


def _searched(person: Insured) -> list[str]:
    """Return the texts by which an entry is found, such as its name or its number plate."""
    answers = (answer for answer in person.answers.values() if isinstance(answer, str))
    return [person.name, person.category, person.id, *answers]
