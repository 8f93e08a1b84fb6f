package dev.rcu.spring.integration.servlet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rcu.spring.AppTest;
import dev.rcu.spring.Journal;
import dev.rcu.spring.RcuProtected;
import dev.rcu.spring.ReloadResult;
import dev.rcu.spring.ReloadResult.Problem;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.GenericServlet;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletListenerRegistrationBean;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.annotation.Order;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.filter.OncePerRequestFilter;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

/** What the web server and Spring MVC were given at start-up follows a reload, or is named in its result. */
class RegistrationTest extends AppTest {

    @Test
    void aRegisteredFilterIsInitialisedServesAndIsDestroyed() {
        app.web().yaml("name: a\nroute: /x").start(Journal.class, Registered.class);
        Journal journal = app.bean(Journal.class);

        assertThat(app.apply("name: b\nroute: /x").warnings()).isEmpty();
        assertThat(app.get("/x").body()).isEqualTo("b");
        app.awaitDrained();
        assertThat(app.apply("name: b\nroute: /y").restartRequired()).containsExactly("route");
        app.awaitDrained();
        app.close();

        assertThat(journal.entries())
                .containsExactly("init a", "init b", "destroy a", "init b", "destroy b", "destroy b");
    }

    @Test
    void aRegisteredFilterKeepsTheDispatchesThatBootGivesItsClass() {
        app.web().yaml("name: a").start(Journal.class, OnErrors.class);

        assertThat(app.apply("name: b").warnings()).isEmpty();
        assertThat(app.get("/missing").status()).isEqualTo(404);

        assertThat(app.bean(Journal.class).entries()).containsExactly("b REQUEST", "b ERROR");
    }

    @Test
    void routesPrivateHandlersAndSecurityChainsFollow() {
        app.web().with("security").yaml("name: a").start(Routes.class, Shy.class);

        assertThat(app.apply("name: b").warnings()).isEmpty();

        assertThat(Stream.of("/b", "/shy").map(path -> app.get(path).body())).containsExactly("routed", "b");
        assertThat(app.get("/a").status()).isEqualTo(403);
    }

    @Test
    void whatCannotBeTakenBackIsNamed() {
        app.web().yaml("name: a").start(Kept.class);

        ReloadResult result = app.apply("name: b");

        assertThat(result.warnings()).extracting(Problem::bean).containsExactlyInAnyOrder("configurer", "servlet");
        assertThat(result.restartRequired()).containsExactly("name");
    }

    @Test
    void registeredServletsAndListenersFollowAndAFilterIsInitialisedUnderAnyName() {
        app.web().yaml("name: a").start(Journal.class, Parts.class);

        // The first before any request has had the server initialise the servlet.
        for (String name : List.of("b", "c")) {
            assertThat(app.apply("name: " + name).warnings()).isEmpty();
            assertThat(app.get("/servlet").body()).isEqualTo(name + name);
            assertThat(app.get("/filter").body()).isEqualTo("given");
        }

        assertThat(app.bean(Journal.class).entries("request"))
                .containsExactly("request b", "request b", "request c", "request c");
    }

    static class Answer implements Filter {
        private final Journal journal;
        private volatile String name = "not initialised";

        Answer(Journal journal) {
            this.journal = journal;
        }

        @Override
        public void init(FilterConfig config) {
            name = config.getInitParameter("name");
            journal.add("init " + name);
        }

        @Override
        public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain) throws IOException {
            response.getWriter().print(name);
        }

        @Override
        public void destroy() {
            journal.add("destroy " + name);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Registered {
        @Bean
        @RcuProtected
        FilterRegistrationBean<Answer> answer(
                @Value("${name}") String name, @Value("${route}") String path, Journal journal) {
            FilterRegistrationBean<Answer> registration = new FilterRegistrationBean<>(new Answer(journal));
            registration.addInitParameter("name", name);
            registration.addUrlPatterns(path);
            return registration;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Routes {
        @Bean
        @Order(1)
        @RcuProtected
        RouterFunction<ServerResponse> named(@Value("${name}") String name) {
            return route("/" + name);
        }

        @Bean
        @Order(2)
        RouterFunction<ServerResponse> fixed() {
            return route("/fixed");
        }

        private static RouterFunction<ServerResponse> route(String path) {
            return RouterFunctions.route()
                    .GET(path, request -> ServerResponse.ok().body("routed"))
                    .build();
        }

        @Bean
        @RcuProtected
        SecurityFilterChain chain(HttpSecurity http, @Value("${name}") String name) throws Exception {
            return http.authorizeHttpRequests(requests ->
                            requests.requestMatchers("/" + name, "/shy").permitAll())
                    .build();
        }
    }

    @RestController
    @RcuProtected
    static class Shy {
        @Value("${name}")
        private String name;

        @GetMapping("/shy")
        @SuppressWarnings("UnusedMethod") // Spring calls it
        private String name() {
            return name;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Kept {
        @Bean
        @RcuProtected
        WebMvcConfigurer configurer(@Value("${name}") String name) {
            return new WebMvcConfigurer() {};
        }

        @Bean
        @RcuProtected
        ServletRegistrationBean<Servlet> servlet(@Value("${name}") String name) {
            Servlet servlet = new GenericServlet() {
                @Override
                public void service(ServletRequest request, ServletResponse response) {}
            };
            return new ServletRegistrationBean<>(servlet, "/" + name);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Parts {
        @Bean
        @RcuProtected
        ServletRegistrationBean<Servlet> servlet(@Value("${name}") String name) {
            Servlet servlet = new GenericServlet() {
                @Override
                public void service(ServletRequest request, ServletResponse response) throws IOException {
                    response.getWriter().print(name + getInitParameter("name"));
                }
            };
            ServletRegistrationBean<Servlet> registration = new ServletRegistrationBean<>(servlet, "/servlet");
            registration.addInitParameter("name", name);
            return registration;
        }

        @Bean
        @RcuProtected
        ServletListenerRegistrationBean<ServletRequestListener> listener(
                @Value("${name}") String name, Journal journal) {
            return new ServletListenerRegistrationBean<>(new ServletRequestListener() {
                @Override
                public void requestInitialized(ServletRequestEvent event) {
                    journal.add("request " + name);
                }
            });
        }

        @Bean
        @RcuProtected
        Filter answer(@Value("${name}") String name, Journal journal) {
            return new Answer(journal);
        }

        @Bean
        FilterRegistrationBean<Filter> underAnotherName(@Qualifier("answer") Filter answer) {
            FilterRegistrationBean<Filter> registration = new FilterRegistrationBean<>(answer);
            registration.addInitParameter("name", "given");
            registration.addUrlPatterns("/filter");
            return registration;
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class OnErrors {
        @Bean
        @RcuProtected
        FilterRegistrationBean<Filter> once(@Value("${name}") String name, Journal journal) {
            return new FilterRegistrationBean<>(new OncePerRequestFilter() {
                @Override
                protected boolean shouldNotFilterErrorDispatch() {
                    return false;
                }

                @Override
                protected void doFilterInternal(
                        HttpServletRequest request, HttpServletResponse response, FilterChain chain)
                        throws ServletException, IOException {
                    journal.add(name + " " + request.getDispatcherType());
                    chain.doFilter(request, response);
                }
            });
        }
    }
}
