# shellcheck shell=bash
# What the checks that build the starter aside have in common. Sourced from the root of the repository.

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

declare -A cloud_for=([4.2.0]=2026.0.0 [3.5.16]=2025.0.0)

fail() {
  echo "$1" >&2
  exit 1
}

# check_out FOLDER [COMMIT]: the released commit, unless another is named.
check_out() {
  commit=${2:-$(<.ci/released)}
  git cat-file -e "$commit^{commit}" 2>/dev/null ||
    fail "The commit $commit is not in this clone. Fetch the whole history: git fetch --unshallow"
  mkdir "$1"
  git archive "$commit" | tar --extract --directory "$1"
}

package() {
  mvn --batch-mode --no-transfer-progress --quiet -Dmaven.test.skip -Dmaven.javadoc.skip -Dmaven.source.skip \
    -Dbuild.folder=target/api package "$@"
}

starter_of() {
  echo "dev.rcu:rcu-spring-starter:$(sed -n 's|^  <version>\(.*\)</version>|\1|p' "$1/pom.xml")"
}

# application FOLDER BOOT DEPENDENCY...: writes a user's pom. A dependency is group:artifact[:version], or the last
# part of the name of one of Boot's starters.
application() {
  local folder=$1 boot=$2 dependency group artifact version dependencies='' boms=''
  for dependency in "${@:3}"; do
    [[ $dependency == *:* ]] || dependency=org.springframework.boot:spring-boot-starter-$dependency
    IFS=: read -r group artifact version <<<"$dependency"
    dependencies+="<dependency><groupId>$group</groupId><artifactId>$artifact</artifactId>"
    dependencies+="${version:+<version>$version</version>}</dependency>"
    # Only where it is needed, because it also settles Resilience4j's version.
    if [ "$group" = org.springframework.cloud ]; then
      boms="<dependency><groupId>$group</groupId><artifactId>spring-cloud-dependencies</artifactId>"
      boms+="<version>${cloud_for[$boot]}</version><type>pom</type><scope>import</scope></dependency>"
    fi
  done
  mkdir -p "$folder"
  sed "s|BOOT_VERSION|$boot|; s|NAME|${folder##*/}|; s|BOMS|$boms|; s|DEPENDENCIES|$dependencies|" \
    .ci/probes/pom-template.xml >"$folder/pom.xml"
}

# resolve FOLDER TREE: builds the tree's starter in one reactor with the applications in the folder, and so installs
# nothing. Leaves a file "class-path" beside each application's pom.
resolve() {
  local module modules=''
  for module in "$1"/*/ "$2"/rcu-core "$2"/rcu-spring-starter; do
    modules+="<module>$(realpath --relative-to="$1" "$module")</module>"
  done
  cat >"$1/pom.xml" <<EOF
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>probe</groupId><artifactId>all</artifactId><version>1</version><packaging>pom</packaging>
  <modules>$modules</modules>
</project>
EOF
  rm -rf "$2"/*/target/api
  package --file "$1/pom.xml"
}

# compile CLASS_PATH SOURCE...
compile() {
  javac -parameters -proc:none --release 17 -cp "$1" -d "$work/classes" "${@:2}"
}

# probe APPLICATION MAIN ARGUMENT...: runs a probe on an application's class path, and sorts what it finds into "facts".
probe() {
  # With no interface to name, Spring Cloud asks no name server, whose answer could differ between two runs.
  if ! timeout 180 java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -cp "$work/classes:$(<"$1/class-path")" \
    '-Dspring.cloud.inetutils.ignored-interfaces=.*' "probe.$2" "$1/facts" "${@:3}" >"$1/log" 2>&1; then
    tail -n 40 "$1/log" >&2
    fail "${1##*/} did not run to its end."
  fi
  LC_ALL=C sort --unique --output="$1/facts" "$1/facts"
}
