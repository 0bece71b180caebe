version: 2
updates:
  - package-ecosystem: maven
    directory: /
    schedule:
      interval: weekly
    ignore:
      # Later releases do not run on Java 17.
      - dependency-name: com.google.errorprone:error_prone_core
      - dependency-name: com.puppycrawl.tools:checkstyle
        update-types: [version-update:semver-major]
  - package-ecosystem: github-actions
    directory: /
    schedule:
      interval: weekly
