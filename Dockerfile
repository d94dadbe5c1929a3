FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/seamplan && /opt/seamplan/bin/pip install --no-cache-dir -c /source/constraints.txt /source

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home seamplan && install -d -o seamplan -m 700 /data
COPY --from=build /opt/seamplan /opt/seamplan
ENV PATH=/opt/seamplan/bin:$PATH SEAMPLAN_HOME=/data SEAMPLAN_URL=http://localhost:8000 PYTHONUNBUFFERED=1
USER seamplan
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["seamplan", "serve", "--host", "0.0.0.0", "--port", "8000"]
