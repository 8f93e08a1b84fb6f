package dev.rcu;

/** A callback that closes a resource. */
record Retirement(AutoCloseable resource) implements Runnable {

    @Override
    public void run() {
        try {
            resource.close();
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception e) {
            throw new IllegalStateException(
                    "Could not close a " + resource.getClass().getName(), e);
        }
    }
}
