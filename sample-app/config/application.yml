# Edit this file while the sample runs, then:
#   curl -X POST localhost:8080/actuator/rcureload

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

database:
  # For PostgreSQL: jdbc:postgresql://127.0.0.1:5432/test
  url: jdbc:h2:mem:quotes
  username: quotes
  password: ""
  pool-size: 4
