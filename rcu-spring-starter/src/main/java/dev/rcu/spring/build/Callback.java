package dev.rcu.spring.build;

/** One of the ways in which Spring calls or keeps a bean, applied to the instances that a candidate has rebuilt. */
public interface Callback {

    /** Before anything is built. */
    default void begin(Candidate candidate) {}

    /** Once all are built, also in a dry run. The place to {@linkplain Candidate#warn warn}. */
    default void inspect(Candidate candidate) {}

    /** Once all are checked and started. Run the application's code through {@link Candidate#check}. */
    default void replay(Candidate candidate) {}

    /** Once it is live, or has been discarded and closed. */
    default void end(Candidate candidate) {}
}
