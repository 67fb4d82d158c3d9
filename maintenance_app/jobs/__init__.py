"""Background work, recorded in the database and run by the built-in worker or by Celery."""
