# release/build makes the binary, and then this image. By itself it serves the sandbox.
FROM scratch
ARG TARGETARCH=amd64
COPY dist/linux-${TARGETARCH}/gateway /gateway
COPY --chown=65532:65532 dist/empty /data
USER 65532:65532
WORKDIR /data
EXPOSE 9878 9880
ENTRYPOINT ["/gateway"]
CMD ["sandbox", "--listen", "0.0.0.0:9878", "--console", "0.0.0.0:9880"]
