package dev.rcu.spring.integration.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import java.lang.management.ManagementFactory;
import javax.management.ObjectName;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;

class HikariMBeansTest extends AppTest {

    @Test
    void theMBeansStayWithTheLivePool() throws Exception {
        app.everything()
                .yaml(pool(2))
                .arguments(
                        "--rcu.protect=dataSource",
                        "--spring.datasource.url=jdbc:h2:mem:managed",
                        "--spring.datasource.hikari.pool-name=managed",
                        "--spring.datasource.hikari.register-mbeans=true")
                .start();
        app.bean(DataSource.class).getConnection().close();
        ObjectName name = new ObjectName("com.zaxxer.hikari:type=PoolConfig (managed)");

        for (int size = 3; size <= 4; size++) {
            app.yaml(pool(9)).config().check();
            assertThat(maximumAt(name)).isEqualTo(size - 1);

            app.apply(pool(size));
            app.awaitDrained();
            assertThat(maximumAt(name)).isEqualTo(size);
        }
        app.close();
        assertThat(ManagementFactory.getPlatformMBeanServer().isRegistered(name))
                .isFalse();
    }

    private static String pool(int size) {
        return "spring.datasource.hikari.maximum-pool-size: " + size;
    }

    private static Object maximumAt(ObjectName name) throws Exception {
        return ManagementFactory.getPlatformMBeanServer().getAttribute(name, "MaximumPoolSize");
    }
}
