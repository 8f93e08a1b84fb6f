# For every application in .ci/differential. No server is called, and any that might be is on loopback.
server:
  address: 127.0.0.1
  port: 0
management.endpoints.web.exposure.include: "*"

spring:
  application.name: shop
  profiles.active: staging
  config.import: configtree:config/tree/
  data.redis.host: 127.0.0.1
  rabbitmq.host: 127.0.0.1
  kafka.bootstrap-servers: 127.0.0.1:9092
  cloud.gateway.server.webflux.routes:
    - id: stock
      uri: http://127.0.0.1:9
      predicates: [Path=/stock/**]

resilience4j.circuitbreaker:
  configs.default.sliding-window-size: 20
  instances.stock.failure-rate-threshold: 30

jasypt.encryptor.password: probe

shop:
  region: anywhere
  title: ${spring.application.name} in ${shop.region}
  carriers: [post, courier]
  password: ENC(gprByjbggdWYpQPjoe2mFzDtH/OH7MI5TuaeXPxXBXGkwt1Uor2iFtTNUrTCFH0p)
---
spring.config.activate.on-profile: staging
shop.region: Zürich
