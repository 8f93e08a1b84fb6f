# Edit this file while the sample runs. Saving it is enough; to see the outcome, use
#   curl localhost:8080/actuator/rcu

pricing:
  margin: 0.20
  currency: EUR

routing:
  default-carrier: post
  # The longest matching prefix of the postcode wins.
  carriers:
    "10": courier
    "104": bicycle
    "25": ferry

spring:
  datasource:
    # For PostgreSQL: jdbc:postgresql://127.0.0.1:5432/test
    url: jdbc:h2:mem:quotes
    username: quotes
    password: ""
    hikari:
      maximum-pool-size: 4

# Shown at localhost:8080/actuator/circuitbreakers
resilience4j:
  circuitbreaker:
    instances:
      tariffs:
        failure-rate-threshold: 50
        wait-duration-in-open-state: 10s

# Short, so that a held request soon shows on the page.
rcu.stall.timeout: 5s
