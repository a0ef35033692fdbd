FROM python:3.11-slim

ARG UID=10001
ENV PATH=/opt/kcopula/venv/bin:$PATH \
    PYTHONUNBUFFERED=1

WORKDIR /opt/kcopula
COPY requirements-cluster.txt ./
RUN python -m venv venv \
    && pip install --no-cache-dir --requirement requirements-cluster.txt

COPY . source/
# The inner loops are compiled now, so that a container starts without waiting for them.
# Any user may write in /data, as in /tmp, since some hosts choose the user. The store is private.
RUN pip install --no-cache-dir --no-deps ./source \
    && rm -r source \
    && NUMBA_CACHE_DIR=/opt/kcopula/compiled python -c \
        "from kcopula_core.warmup import warm_up; warm_up()" \
    && install -d -m 1777 -o "$UID" /data

# Everything that is written goes to the one volume, so the rest may be read-only.
ENV KCOPULA_DATA_DIR=/data \
    KCOPULA_HOST=0.0.0.0 \
    KCOPULA_PRECOMPILED_DIR=/opt/kcopula/compiled \
    NUMBA_CACHE_DIR=/data/compiled \
    OPENBLAS_NUM_THREADS=1 \
    PORT=8050 \
    TMPDIR=/data
USER $UID
VOLUME /data
EXPOSE 8050

HEALTHCHECK --interval=15s --timeout=10s --start-period=120s \
    CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ.get('KCOPULA_PORT') or os.environ['PORT'])); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
CMD ["kcopula", "serve", "--no-browser"]
