FROM python:3.11-slim

RUN useradd --create-home --uid 10001 lateless \
    && install -d -o lateless -g lateless /var/cache/lateless /var/lib/lateless
ENV LATELESS_CACHE_DIR=/var/cache/lateless \
    LATELESS_DATA_DIR=/var/lib/lateless \
    PIP_NO_CACHE_DIR=1 \
    PIP_ROOT_USER_ACTION=ignore

WORKDIR /src
COPY requirements/run.txt requirements/run.txt
RUN pip install -r requirements/run.txt
COPY pyproject.toml README.md LICENSE ./
COPY api api
COPY worker worker
COPY shared shared
COPY examples examples
RUN pip install --no-deps .

USER 10001
WORKDIR /home/lateless
# Compiles the kernels, so that a new worker takes jobs within seconds. The image will run on other
# CPUs than the one that builds it.
ENV NUMBA_CPU_NAME=generic
RUN python -c "from lateless.engine import warm_up; warm_up()"

EXPOSE 8000
# Alone, the image runs the whole service, and asks for LATELESS_API_KEYS.
CMD ["lateless", "serve", "--host", "0.0.0.0"]
