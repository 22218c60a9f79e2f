# From the top of the checkout:
#   docker build -t parlor -f deploy/Dockerfile .
#   docker run -p 3000:3000 -v parlor:/data parlor

FROM node:22-slim AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN chmod +x dist/server/src/cli/main.js \
  && ln -s /app/dist/server/src/cli/main.js /usr/local/bin/parlor \
  && install -d -o node -g node -m 700 /data
USER node
ENV HOST=0.0.0.0 DB_DIR=/data
VOLUME /data
EXPOSE 3000
CMD ["parlor"]
