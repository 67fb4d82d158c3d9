FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 OPENBLAS_NUM_THREADS=1 WEAROUT_HOME=/data

COPY requirements.txt /source/
RUN pip install -r /source/requirements.txt
COPY . /source
RUN pip install --no-deps /source && rm -r /source

RUN useradd --uid 10001 --no-create-home --home-dir /data wearout && install -d -m 700 -o wearout -g wearout /data
USER wearout
WORKDIR /data
VOLUME /data
EXPOSE 8000

# Alone, the image is the one-machine setup. docker-compose.yml gives it other commands.
CMD ["wearout", "serve", "--host", "0.0.0.0"]
