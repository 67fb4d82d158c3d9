"""A throw-away OpenLDAP server with TLS, four people and three groups."""

import subprocess

from tests.support.machine import free_port, program
from tests.support.servers import Server, listening

BASE = "dc=plant,dc=test"
PASSWORD = "clé de 13"
CONFIGURATION = """\
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/nis.schema
include /etc/ldap/schema/inetorgperson.schema
modulepath /usr/lib/ldap
moduleload back_mdb
# Like Active Directory, take a name with no password as an anonymous sign-in.
allow bind_anon_dn
TLSCertificateFile {folder}/certificate.pem
TLSCertificateKeyFile {folder}/key.pem
database mdb
suffix {base}
directory {folder}
rootdn cn=reader,{base}
rootpw reader
"""


def dn(uid):
    """Brackets and a comma, as real names have."""
    return f"cn=Shift\\2C {uid} (A),{BASE}"


def _entries():
    yield f"dn: {BASE}\nobjectClass: domain\ndc: plant"
    for uid in ("fitter", "Planner", "visitor", "admin"):
        yield (
            f"dn: {dn(uid)}\nobjectClass: inetOrgPerson\ncn: Shift, {uid} (A)\nuid: {uid}\nsn: Shift A\n"
            f"mail: {uid}@plant.test\nuserPassword: {PASSWORD}"
        )
    yield f"dn: cn=crew,{BASE}\nobjectClass: groupOfNames\nmember: {dn('fitter')}\nmember: {dn('Planner')}"
    yield f"dn: cn=methods,{BASE}\nobjectClass: posixGroup\ngidNumber: 1\nmemberUid: Planner"
    yield f"dn: cn=it,{BASE}\nobjectClass: groupOfUniqueNames\nuniqueMember: {dn('admin')}"


class Directory(Server):
    def command(self):
        slapd = program("slapd", "/usr/sbin/slapd")
        self.tls_port = free_port()
        self.certificate = self.folder / "certificate.pem"
        configuration, entries = self.folder / "slapd.conf", self.folder / "entries.ldif"
        configuration.write_text(CONFIGURATION.format(folder=self.folder, base=BASE))
        entries.write_text("\n\n".join(_entries()) + "\n", encoding="utf-8")
        certify = [program("openssl"), "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost"]
        certify += ["-addext", "subjectAltName=DNS:localhost"]
        certify += ["-keyout", self.folder / "key.pem", "-out", self.certificate]
        for step in (certify, [slapd, "-T", "add", "-f", configuration, "-l", entries]):
            subprocess.run(step, check=True, capture_output=True, **self.run_as)
        addresses = f"ldap://127.0.0.1:{self.port} ldaps://127.0.0.1:{self.tls_port}"
        return [slapd, "-d", "0", "-f", configuration, "-h", addresses]

    def ready(self):
        return listening(self.port) and listening(self.tls_port)
