# From the repository's root: docker build -f deploy/Dockerfile -t wfstream:0.2.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/WfStream.Host --configuration Release --use-current-runtime --no-self-contained --output /app

# The Parquet reader needs glibc and libstdc++, so the Alpine image will not do.
FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
# The image's own unprivileged user. It is a number, so that Kubernetes can check runAsNonRoot.
USER 1654
# Probes and Prometheus come from outside the container. So can visitors to the dashboard, which has no login.
ENV WFSTREAM_HTTP=0.0.0.0:8470
EXPOSE 8470
ENTRYPOINT ["/app/wfstream"]
CMD ["run"]
