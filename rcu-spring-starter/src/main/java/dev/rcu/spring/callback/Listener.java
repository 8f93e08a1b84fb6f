package dev.rcu.spring.callback;

import dev.rcu.spring.publish.ProtectedBean;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.event.GenericApplicationListener;

/** One way in which a protected bean listens: an annotated method, or the interface. */
interface Listener extends GenericApplicationListener {

    ProtectedBean bean();

    /** Calls the instance that this thread sees. */
    void hear(ApplicationEvent event);
}
