# From the repository's root: docker build --file deploy/Dockerfile --tag halfstep .
ARG NODE_VERSION=22

FROM node:${NODE_VERSION}-bookworm AS build
WORKDIR /src
COPY . .
# A kernel that does not compile is only a warning elsewhere. An image must have it.
RUN scripts/prepare && test -f build/kernel.node
RUN rm -rf node_modules packages/*/node_modules \
  && CI=true npx --yes "$(node -p 'require("./package.json").packageManager')" \
    install --prod --frozen-lockfile --ignore-scripts

FROM node:${NODE_VERSION}-bookworm-slim
COPY --from=build /src/node_modules /opt/halfstep/node_modules
COPY --from=build /src/package.json /src/LICENSE /opt/halfstep/
COPY --from=build /src/bin /opt/halfstep/bin
COPY --from=build /src/dist /opt/halfstep/dist
COPY --from=build /src/build/kernel.node /opt/halfstep/build/
RUN chmod +x /opt/halfstep/bin/halfstep.js \
  && ln -s /opt/halfstep/bin/halfstep.js /usr/local/bin/halfstep \
  && install -d -o 1000 -g 1000 /var/lib/halfstep /data
ENV HALFSTEP_HOME=/var/lib/halfstep
# The image's own user, node. As a number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /data
EXPOSE 8080
ENTRYPOINT ["halfstep"]
CMD ["--help"]
