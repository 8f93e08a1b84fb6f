package dev.rcu.spring;

import java.util.List;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.util.ClassUtils;

/** The web servers, each by its factory's name in Boot 4 and in Boot 3. */
public enum Server {
    NONE(WebApplicationType.NONE, "", ""),
    TOMCAT(
            WebApplicationType.SERVLET,
            "tomcat.servlet.TomcatServletWebServerFactory",
            "web.embedded.tomcat.TomcatServletWebServerFactory"),
    JETTY(
            WebApplicationType.SERVLET,
            "jetty.servlet.JettyServletWebServerFactory",
            "web.embedded.jetty.JettyServletWebServerFactory"),
    NETTY(
            WebApplicationType.REACTIVE,
            "reactor.netty.NettyReactiveWebServerFactory",
            "web.embedded.netty.NettyReactiveWebServerFactory");

    final WebApplicationType type;
    private final String factory;

    Server(WebApplicationType type, String inBoot4, String inBoot3) {
        this.type = type;
        this.factory = isBoot3() ? inBoot3 : inBoot4;
    }

    private static boolean isBoot3() {
        return SpringBootVersion.getVersion().startsWith("3.");
    }

    /** Boot's own choice backs off before a factory that is there already. */
    void register(ConfigurableApplicationContext context) {
        // Boot 3 sets WebSockets up for one server only, which here is Jetty.
        String webSockets = "autoconfigure.websocket.servlet.TomcatWebSocketServletWebServerCustomizer";
        for (String name : this == TOMCAT && isBoot3() ? List.of(factory, webSockets) : List.of(factory)) {
            if (!name.isEmpty()) {
                ((GenericApplicationContext) context)
                        .registerBean(ClassUtils.resolveClassName("org.springframework.boot." + name, null));
            }
        }
    }
}
