package dev.rcu.spring.graph;

import org.springframework.beans.FatalBeanException;

/** Something that the application has to change before it can start, with the remedy. */
public final class StartUpMistake extends FatalBeanException {

    private final String problem;
    private final String remedy;

    public StartUpMistake(String problem, String remedy) {
        super(problem + ". " + remedy + ".");
        this.problem = problem + ".";
        this.remedy = remedy + ".";
    }

    public static StartUpMistake unprotectable(String bean, String problem, String remedy) {
        return new StartUpMistake("Cannot protect bean '" + bean + "': " + problem, remedy);
    }

    public String problem() {
        return problem;
    }

    public String remedy() {
        return remedy;
    }
}
