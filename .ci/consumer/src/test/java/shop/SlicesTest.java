package shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.when;

import dev.rcu.spring.RcuHolder;
import dev.rcu.spring.test.RcuTests;
import javax.sql.DataSource;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.jdbc.test.autoconfigure.JdbcTest;
import org.springframework.boot.test.autoconfigure.json.JsonTest;
import org.springframework.boot.webflux.test.autoconfigure.WebFluxTest;
import org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.web.reactive.server.WebTestClient;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

/** Each class has a context of its own, which is paused or left running when the next begins. */
class SlicesTest {

    @Nested
    @WebMvcTest(properties = Shop.PROTECT_THE_POOL)
    class Mvc {

        @MockitoBean
        Shop.Stock stock;

        @Test
        void aControllerGetsHoldersOfRealBeansAndOfMocks(@Autowired MockMvcTester mvc, @Autowired ApplicationContext context) {
            when(stock.count()).thenReturn(3);
            assertThat(mvc.get().uri("/")).hasBodyTextEqualTo("corner has 3 in generation 1");

            RcuTests.reload(context, "sign.name=mall");

            assertThat(mvc.get().uri("/")).hasBodyTextEqualTo("mall has 3 in generation 2");
        }
    }

    @Nested
    @WebFluxTest(properties = Shop.PROTECT_THE_POOL)
    @Import(Shop.Warehouse.class)
    class Flux {

        @Test
        void soDoesAReactiveOne(@Autowired WebTestClient client) {
            client.get().uri("/").exchange().expectBody(String.class).isEqualTo("corner has 1 in generation 1");
        }
    }

    @Nested
    @JdbcTest(properties = Shop.PROTECT_THE_POOL)
    class Jdbc {

        @Test
        void theEmbeddedDatabaseHasAHolder(@Autowired JdbcTemplate jdbc, @Autowired RcuHolder<DataSource> pool) {
            assertThat(jdbc.queryForObject("select 1", Integer.class)).isOne();
            assertThat(pool.get()).isSameAs(jdbc.getDataSource());
        }
    }

    @Nested
    @JsonTest(properties = Shop.PROTECT_THE_POOL)
    class Json {

        @MockitoBean
        Shop.Window window;

        @Test
        void aMockOfARecordHasAHolder(@Autowired RcuHolder<Shop.Window> held) {
            assertThat(held.get()).isSameAs(window);
        }
    }
}
