import signal
import socket
import sys
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.core.wsgi import get_wsgi_application
from django.urls import reverse
from waitress import create_server

from maintenance_app.accounts.services import needs_first_admin, setup_code
from maintenance_app.core.site import load_site
from maintenance_app.jobs.worker import Worker
from maintenance_app.overview import demo

EVERY_ADDRESS = ("0.0.0.0", "::")
MAX_REQUEST_BYTES = 2**30


class Command(BaseCommand):
    help = "Migrate the plant, then serve its pages, its API and its background work."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="first fill an empty plant with the demo")
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 opens it to the network")
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, **options: Any) -> None:
        host, port = options["host"], options["port"]
        self.stderr.write(f"Preparing the plant in {settings.WEAROUT_HOME}", str)
        call_command("migrate", verbosity=0, interactive=False)
        if options["demo"] and not load_site().is_demo:
            self._fill_demo()
        call_command("collectstatic", verbosity=0, interactive=False)
        self._allow(host)
        try:
            server = create_server(
                get_wsgi_application(), host=host, port=port, threads=8, max_request_body_size=MAX_REQUEST_BYTES
            )
        except (OSError, ValueError, OverflowError) as error:
            raise CommandError(f"Cannot listen on {host}:{port}: {error}. Try another --port.") from error
        if not settings.REDIS_URL:
            Worker().start()
        self._greet(socket.gethostname() if host in EVERY_ADDRESS else host, port)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        server.run()

    def _fill_demo(self) -> None:
        if not demo.has_room():
            raise CommandError(
                "This plant has real assets, and demo data never mixes with them. "
                "Leave out --demo, or set WEAROUT_HOME to an empty folder."
            )
        self.stderr.write("Filling the demo plant", str)
        demo.fill()

    def _allow(self, host: str) -> None:
        """Answer to the names that the chosen address goes by, unless the names were set."""
        if not settings.ALLOWED_HOSTS_GIVEN:
            settings.ALLOWED_HOSTS.append("*" if host in EVERY_ADDRESS else host)

    def _greet(self, host: str, port: int) -> None:
        address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        self.stdout.write(f"\nWearout is running at {address}/")
        if load_site().is_demo:
            self.stdout.write("This is the demo plant. Sign in as engineer, technician, viewer or admin.")
            self.stdout.write(f"Password: {demo.password()}")
        elif needs_first_admin():
            self.stdout.write(
                f"Make the first administrator at {address}{reverse('accounts:setup')}?code={setup_code()}"
            )
        self.stdout.write("Press Ctrl+C to stop.")
        self.stdout.flush()
