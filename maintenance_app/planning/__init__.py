"""Plans, work orders, the schedule, shutdowns and spares."""
