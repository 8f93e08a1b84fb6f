package dev.rcu.spring;

import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Roles on the local PostgreSQL server, which are dropped again on closing. */
public final class Postgres implements AutoCloseable {

    public static final String URL = System.getProperty("postgres.url", "jdbc:postgresql://127.0.0.1:5432/test");

    private final JdbcTemplate admin = admin();
    private final String prefix = "rcu_" + ProcessHandle.current().pid() + "_";
    private final List<String> roles = new ArrayList<>();

    public static JdbcTemplate admin() {
        return new JdbcTemplate(new DriverManagerDataSource(
                URL, System.getProperty("postgres.user", "postgres"), System.getProperty("postgres.password", "")));
    }

    /** Returns the role's name, which is also its password. */
    public String createRole(int version) {
        String role = prefix + version;
        admin.execute("create role " + role + " login password '" + role + "'");
        roles.add(role);
        return role;
    }

    public static int connectionsOf(String role) {
        return admin().queryForObject("select count(*) from pg_stat_activity where usename = ?", Integer.class, role);
    }

    /** Locks the role out, and cuts any connection that it still has. */
    public void revoke(int version) {
        admin.execute("alter role " + prefix + version + " nologin");
        admin.queryForList(
                "select pg_terminate_backend(pid) from pg_stat_activity where usename = ?", prefix + version);
    }

    @Override
    public void close() {
        roles.forEach(role -> admin.execute("drop role " + role));
    }
}
