package dev.rcu.spring;

import jakarta.servlet.ServletContext;
import java.io.IOException;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.config.annotation.EnableWebSocket;
import org.springframework.web.socket.config.annotation.WebSocketConfigurer;
import org.springframework.web.socket.handler.TextWebSocketHandler;
import org.springframework.web.socket.server.HandshakeHandler;
import org.springframework.web.socket.server.jetty.JettyRequestUpgradeStrategy;
import org.springframework.web.socket.server.standard.StandardWebSocketUpgradeStrategy;
import org.springframework.web.socket.server.support.DefaultHandshakeHandler;

/** Spring Security and a WebSocket, on the servlet stack. */
@Configuration(proxyBeanMethods = false)
@EnableWebSocket
public class MvcGuards {

    @Bean
    SecurityFilterChain security(HttpSecurity http) throws Exception {
        return http.csrf(AbstractHttpConfigurer::disable)
                .authorizeHttpRequests(paths -> paths.requestMatchers("/secret")
                        .authenticated()
                        .anyRequest()
                        .permitAll())
                .build();
    }

    @Bean
    WebSocketConfigurer socket(Work work, ServletContext server) {
        TextWebSocketHandler handler = new TextWebSocketHandler() {
            @Override
            protected void handleTextMessage(WebSocketSession session, TextMessage message) throws IOException {
                session.sendMessage(new TextMessage(work.get()));
            }
        };
        // With both on the class path, Spring would pick the same for either.
        HandshakeHandler handshake = new DefaultHandshakeHandler(
                server.getServerInfo().contains("Tomcat")
                        ? new StandardWebSocketUpgradeStrategy()
                        : new JettyRequestUpgradeStrategy());
        return registry -> registry.addHandler(handler, "/socket").setHandshakeHandler(handshake);
    }
}
