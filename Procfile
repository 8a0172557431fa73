web: env WEB_CONCURRENCY=${WEB_CONCURRENCY:-2} gunicorn dashboard.wsgi:server --config python:dashboard.gunicorn_config --bind 0.0.0.0:$PORT
