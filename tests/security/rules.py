"""Who may open each URL. A URL that is not here fails the tests.

A rule is the roles let in, and the arguments to try: each names a record of `office.py`, or
stands for itself, as it also does after “=”. Everyone else must be refused.
"""

ANONYMOUS, UNDERWRITER, SENIOR, EDITOR, ADMINISTRATOR = ROLES = (
    "anonymous",
    "underwriter",
    "senior",
    "editor",
    "administrator",
)

ANYONE = set(ROLES)
LOGGED_IN = ANYONE - {ANONYMOUS}
QUOTING = {UNDERWRITER, SENIOR, ADMINISTRATOR}
EDITING = {EDITOR, ADMINISTRATOR}
ADMIN = {ADMINISTRATOR}
# The records tried are the underwriter's. To anyone else they do not exist.
OWNER = {UNDERWRITER}
NOBODY = set()

KINDS = ("justification", "quote", "quote-word", "schedule", "rating")
# An expired quote and a quote on a replaced tariff version, neither stored as such yet.
BEHIND = ("lapsed", "outdated")

RULES = {
    "health": (ANYONE,),
    "login": (ANYONE,),
    "set_language": (ANYONE,),
    "logout": (ANYONE,),
    "password_change": (LOGGED_IN,),
    "password_change_done": (LOGGED_IN,),
    "tokens": (LOGGED_IN,),
    "revoke_token": (OWNER, "token"),
    "help:page": (LOGGED_IN, "=underwriting", "=editing"),
    "help:picture": (LOGGED_IN, "=en =quote"),
    "jobs:job": (OWNER, "job", "abandoned_job"),
    "jobs:file": (OWNER, "job"),
    "quotes:home": (LOGGED_IN,),
    "quotes:products": (LOGGED_IN,),
    "quotes:product": (LOGGED_IN, "code"),
    "quotes:new": (QUOTING, "code"),
    "quotes:programmes": (QUOTING,),
    "quotes:programme": (QUOTING, "programme"),
    "quotes:start_programme": (QUOTING, "programme"),
    "quotes:retire_programme": (QUOTING, "programme"),
    "quotes:new_programme": (QUOTING, "policy", "referral", *BEHIND),
    "quotes:register": (QUOTING,),
    "quotes:export": (QUOTING,),
    "quotes:referrals": (QUOTING,),
    "quotes:policyholders": (QUOTING,),
    "quotes:detail": (QUOTING, "policy", "referral", *BEHIND),
    "quotes:edit": (QUOTING, "draft", *BEHIND),
    "quotes:step": (QUOTING, "draft discard", "policy copy"),
    "quotes:target": (QUOTING, "draft", *BEHIND),
    "quotes:options": (QUOTING, "referral", *BEHIND),
    "quotes:options_pdf": (QUOTING, "referral", *BEHIND),
    "quotes:options_word": (QUOTING, "referral", *BEHIND),
    "quotes:name_options": (QUOTING, "draft"),
    "quotes:add_note": (QUOTING, "policy"),
    "quotes:remove_note": (QUOTING, "referral note"),
    "quotes:attachment": (QUOTING, "policy attachment"),
    "quotes:renewal": (QUOTING, "draft", "outdated"),
    "quotes:preview": (
        QUOTING,
        "draft quote",
        "draft quote-word",
        "outdated quote",
        "lapsed quote",
    ),
    "quotes:document": (QUOTING, *(f"policy {kind}" for kind in KINDS)),
    "insured:upload": (QUOTING, "draft", *BEHIND),
    "insured:template": (QUOTING, "draft", "outdated"),
    "insured:review": (OWNER, "draft upload", "outdated outdated_upload"),
    "insured:marked": (OWNER, "draft upload", "outdated outdated_upload"),
    "api:api-root": (NOBODY,),
    "api:openapi-json": (ANYONE,),
    "api:openapi-view": (ANYONE,),
    "api:list_products": (LOGGED_IN,),
    "api:read_catalogue": (LOGGED_IN, "code 1"),
    "api:read_table": (LOGGED_IN, "code 1 marked"),
    "api:rate": (LOGGED_IN,),
    "api:create_quote": (QUOTING,),
    "api:read_quote": (QUOTING, "policy", *BEHIND),
    "api:issue_quote": (QUOTING, "policy"),
    "api:read_document": (QUOTING, *(f"policy {kind}" for kind in KINDS)),
    "review:publish": (EDITING, "tariffversion"),
    "review:changes": (EDITING, "published"),
    "review:audit_report": (EDITING | {SENIOR}, "published"),
    "review:trial": (EDITING, "tariffversion"),
    "review:tests": (EDITING, "tariffversion", "published"),
    "review:test": (EDITING, "tariffversion test_quote"),
    "review:methodology": (EDITING, "tariffversion en"),
    "review:methodology_word": (EDITING, "tariffversion en"),
    "admin:office_word_template": (ADMIN, "en starter"),
    "admin:login": (ANYONE,),
    "admin:logout": (LOGGED_IN,),
    "admin:index": (EDITING,),
    "admin:app_list": (EDITING, "tariffs"),
    "admin:jsi18n": (EDITING,),
    "admin:password_change": (EDITING,),
    "admin:password_change_done": (EDITING,),
    "admin:autocomplete": (NOBODY,),
    "admin:view_on_site": (EDITING, "version_type tariffversion"),
    "admin:auth_user_password_change": (ADMIN, "user"),
    "admin:tariffs_product_template": (EDITING,),
    "admin:tariffs_product_import": (EDITING,),
    "admin:tariffs_product_simple_history": (EDITING, "product product_history"),
    "admin:tariffs_tariffversion_derive": (EDITING, "tariffversion baserate"),
    "admin:tariffs_tariffversion_read_block": (EDITING, "tariffversion"),
    "admin:tariffs_tariffversion_list": (
        EDITING,
        *(f"tariffversion ={name} {name}" for name in ("risk", "factor", "question", "ratetable")),
    ),
    "admin:tariffs_tariffversion_overview": (EDITING, "tariffversion", "published"),
} | {
    f"admin:tariffs_tariffversion_{page}": (EDITING, "tariffversion")
    for page in ("edit", "log", "audit", "adopt", "corridor", "adopt_corridor", "export", "import")
}


def admin_pages(model, roles, *, add=True, delete=True):
    """The five pages that the admin gives every model."""
    record = model.partition("_")[2]
    return {
        f"admin:{model}_changelist": (roles,),
        f"admin:{model}_add": (roles if add else NOBODY,),
        f"admin:{model}_change": (roles, record),
        f"admin:{model}_history": (roles, record),
        f"admin:{model}_delete": (roles if delete else NOBODY, record),
    }


RULES |= (
    admin_pages("tariffs_product", EDITING)
    | admin_pages("tariffs_tariffversion", EDITING)
    | admin_pages("tariffs_risk", EDITING)
    | admin_pages("tariffs_baserate", EDITING)
    | admin_pages("tariffs_factor", EDITING)
    | admin_pages("tariffs_factorset", EDITING)
    | admin_pages("tariffs_question", EDITING)
    | admin_pages("tariffs_ratetable", EDITING)
    | admin_pages("tariffs_rule", EDITING)
    | admin_pages("office_insurer", ADMIN, add=False, delete=False)
    | admin_pages("quotes_authoritylimit", ADMIN)
    | admin_pages("quotes_policyholder", ADMIN)
    | admin_pages("quotes_standardreason", EDITING)
    | admin_pages("api_token", ADMIN, add=False)
    | admin_pages("auth_user", ADMIN)
    | admin_pages("auth_group", ADMIN)
    | admin_pages("axes_accessattempt", ADMIN, add=False)
    | admin_pages("axes_accesslog", ADMIN, add=False)
    | admin_pages("axes_accessfailurelog", ADMIN, add=False)
)
