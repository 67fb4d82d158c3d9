from django.contrib.auth.forms import UserCreationForm

from maintenance_app.accounts.models import User


class FirstAdminForm(UserCreationForm[User]):
    class Meta:
        model = User
        fields = ["username"]
