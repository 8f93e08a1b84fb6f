/** Read-copy-update for the JVM. Its one package holds the API; all else in it is package-private. */
module dev.rcu {
    requires jdk.jfr;
    requires static java.management;
    requires static com.google.errorprone.annotations;
    requires static org.jspecify;

    exports dev.rcu;
}
