name: build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  verify:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        java: [17, 25]
        boot: [own]
        # The older lines of Spring Boot that the README promises.
        include:
          - { java: 17, boot: 4.0.10 }
          - { java: 17, boot: 4.1.3 }
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: ${{ matrix.java }}
          cache: maven
      - if: matrix.boot != 'own'
        run: sed -i '/spring-boot-starter-parent/{n;s|<version>.*<|<version>${{ matrix.boot }}<|}' pom.xml
      # The runner has Docker, so PostgreSQL comes from Testcontainers. It has Chrome too.
      - run: mvn -B verify -Pbrowser -Dchromedriver="$CHROMEWEBDRIVER/chromedriver"
