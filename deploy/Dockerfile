FROM python:3.12-slim AS build
COPY . /source
RUN python -m venv /opt/fuzzytp \
    && /opt/fuzzytp/bin/pip install --no-cache-dir --constraint /source/requirements.txt /source

FROM python:3.12-slim
COPY --from=build /opt/fuzzytp /opt/fuzzytp
ENV PATH=/opt/fuzzytp/bin:$PATH NUMBA_CACHE_DIR=/var/cache/fuzzytp
RUN useradd --system --uid 10001 --create-home fuzzytp && install -d -o fuzzytp /var/cache/fuzzytp
USER 10001
WORKDIR /home/fuzzytp
# The kernels are compiled for this machine's processor. On another model a worker compiles them again.
RUN python -m worker.warm_up
EXPOSE 8000
CMD ["fuzzytp", "api", "--host", "0.0.0.0"]
