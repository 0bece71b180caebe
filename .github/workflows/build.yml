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
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: ${{ matrix.java }}
          cache: maven
      # The runner has Docker, so PostgreSQL comes from Testcontainers. It has Chrome too.
      - run: mvn -B verify -Pbrowser -Dchromedriver="$CHROMEWEBDRIVER/chromedriver"
