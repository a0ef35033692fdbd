"""What keeps the dashboard running: its configuration, security, health, storage and jobs."""
