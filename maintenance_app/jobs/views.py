from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django_htmx.http import HttpResponseClientRefresh

from maintenance_app.core.access import Role, requires
from maintenance_app.jobs.models import Job


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    try:
        Job.objects.exists()
    except DatabaseError:
        return JsonResponse({"database": "down"}, status=503)
    return JsonResponse({"database": "ok"})


@requires(Role.VIEWER)
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """What a progress bar polls. When the job ends, the page that shows the bar loads again."""
    job = get_object_or_404(Job, pk=pk)
    return HttpResponseClientRefresh() if job.finished else render(request, "jobs/_progress.html", {"job": job})
