package dev.rcu.spring.integration.bus;

import org.springframework.cloud.bus.event.RemoteApplicationEvent;

/** Says that an instance has rolled a change back. Its simple name and its properties are the message's format. */
public final class RcuRollbackRemoteApplicationEvent extends RemoteApplicationEvent {

    private String application = "";
    private String mark = "";

    /** For Jackson. */
    public RcuRollbackRemoteApplicationEvent() {}

    RcuRollbackRemoteApplicationEvent(Object source, String origin, String application, String mark) {
        super(source, origin, DEFAULT_DESTINATION_FACTORY.getDestination(null));
        this.application = application;
        this.mark = mark;
    }

    /** The sender's {@code spring.application.name}. A bus id need not begin with that. */
    public String getApplication() {
        return application;
    }

    public void setApplication(String application) {
        this.application = application;
    }

    /** The change's version, or else a short digest of it. */
    public String getMark() {
        return mark;
    }

    public void setMark(String mark) {
        this.mark = mark;
    }
}
