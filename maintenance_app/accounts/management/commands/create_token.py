from typing import Any

from django.core.management.base import CommandError, CommandParser

from maintenance_app.accounts.models import User
from maintenance_app.accounts.services import issue_token, save_person
from maintenance_app.core.access import Role
from maintenance_app.core.commands import PlantCommand


class Command(PlantCommand):
    help = "Print a new API token for a user, who is made if need be."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")
        parser.add_argument("--role", required=True, choices=Role.values)

    def handle(self, *args: Any, **options: Any) -> None:
        user = User.objects.filter(username=options["user"]).first() or User(username=options["user"])
        if not user.is_active:
            raise CommandError(f"{user.username} is inactive, so a token would not work.")
        if user.pk is None:
            user.set_unusable_password()
        elif user.role != options["role"]:
            self.stderr.write(f"The role of {user.username} changes from {user.role} to {options['role']}.")
        user.role = options["role"]
        save_person(user, None)
        self.stdout.write(issue_token(user))
