package shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.verifyNoInteractions;

import dev.rcu.spring.test.RcuTests;
import java.sql.Connection;
import java.sql.SQLException;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.jdbc.test.autoconfigure.AutoConfigureTestDatabase;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.bean.override.convention.TestBean;
import org.springframework.test.context.bean.override.mockito.MockitoSpyBean;

@SpringBootTest(properties = {Shop.PROTECT_THE_POOL, "spring.datasource.url=jdbc:h2:mem:production"})
@AutoConfigureTestDatabase
class OverridesTest {

    @MockitoSpyBean
    Shop.Clerk clerk;

    @MockitoSpyBean
    Shop.Window window;

    @TestBean
    Shop.Stock stock;

    @Autowired
    Shop.Counter counter;

    static Shop.Stock stock() {
        return () -> 7;
    }

    @RepeatedTest(2)
    void aSpyIsStubbedVerifiedAndResetAsUsual() {
        verifyNoInteractions(clerk, window);
        doReturn("stubbed").when(clerk).greet();

        assertThat(counter.clerk().greet()).isEqualTo("stubbed");
        assertThat(counter.heldClerk().get().greet()).isEqualTo("stubbed");
        assertThat(counter.window().get().show()).isEqualTo("see corner");
        verify(clerk, times(2)).greet();
        verify(window).show();
    }

    @Test
    @DirtiesContext
    void aReloadLeavesTheTestsOwnBeansInPlace(@Autowired ApplicationContext context, @Autowired Shop.Front front) {
        assertThat(RcuTests.reload(context, "greeting=hi", "stock=2", "sign.name=mall").rebuilt())
                .singleElement()
                .asString()
                .startsWith("sign");

        assertThat(counter.heldClerk().get()).isSameAs(clerk);
        assertThat(front.get()).isEqualTo("mall has 7 in generation 2");
    }

    @Test
    void aTestDatabaseTakesTheProtectedPoolsPlace() throws SQLException {
        try (Connection connection = counter.pool().get().getConnection()) {
            assertThat(connection.getMetaData().getURL()).startsWith("jdbc:h2:mem:").doesNotContain("production");
        }
    }
}
