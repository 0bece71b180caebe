package io.github.xqrest.jobs;

import static io.github.xqrest.support.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.functions.XQueryFunction;
import io.github.xqrest.jobs.queue.JobLifecycle;
import io.github.xqrest.jobs.queue.JobQueue;
import io.github.xqrest.support.Log;
import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.task.TaskDecorator;
import org.springframework.security.core.context.SecurityContextHolder;

/** The queue of jobs: its limits, its threads and its stop, and who a job runs as. */
class JobQueueTest {
    private static final String GATES = BackgroundJobsContract.GATES;

    @Configuration(proxyBeanMethods = false)
    static class Decorated {
        private final ThreadLocal<String> mark = ThreadLocal.withInitial(() -> "plain");

        @Bean
        TaskDecorator marking() {
            return task -> () -> {
                mark.set("decorated");
                task.run();
            };
        }

        @XQueryFunction
        public String threadsUser() {
            return mark.get() + " "
                    + SecurityContextHolder.getContext().getAuthentication().getName();
        }
    }

    @Test
    void aJobRunsOnTheApplicationsExecutorAsItsCaller() {
        try (Server server = Server.with(Decorated.class)) {
            server.functions(GATES + """
                    declare %rest:path('/start') function t:start() {
                      xqrest:spawn(function() {
                        bean:threads-user(), xqrest:user(), xqrest:has-role('reader'), xqrest:has-role('admin'),
                        job:execute('user:current(), xdmp:get-current-user(), string(sm:id()//sm:username)')
                      }, { 'id': 'j' })
                    };""");
            server.request("GET", "/start").as("reader").send().is("j");
            eventually(() -> server.get("/job/j").is("done decorated reader reader true false reader reader reader"));
        }
    }

    @Test
    void theJobOfAGuestIsNoAdministratorAndMayNotWrite() {
        Server server = Server.shared("xqrest.compatibility=exist");
        server.evaluate("job:execute('string(sm:id()//sm:username)')").is("guest");
        server.evaluate("job:execute('db:put(\"guests\", <a/>, \"a.xml\")')").is(401);
    }

    @Test
    void theQueueIsBoundedAndAJobThatIsWaitedForPassesIt() {
        try (Server server =
                Server.start(Server.temporaryFolder(), "xqrest.jobs.threads=1", "xqrest.jobs.capacity=3")) {
            server.functions(GATES + """
                    declare %rest:path('/start/{$id}') function t:start($id) { xqrest:spawn(function() { t:gate('go') }, { 'id': $id }) };
                    declare %rest:path('/now') function t:now() { job:execute('1 + 1') };""");
            server.get("/start/a").is("a");
            server.get("/start/b").is("b");
            eventually(() -> server.get("/job/a").is("running"));
            server.get("/now").is("2");
            server.get("/job/b").is("queued");
            server.get("/start/c").is("c");
            server.get("/start/d").is(503).has("xqrest.jobs.capacity");
            server.get("/open/go");
            eventually(() -> server.get("/job/c").is("done"));
        }
    }

    @Test
    void jobsThatWaitForJobsDoNotRunOutOfThreads() {
        Server.shared().functions("""
                declare function t:down($n) { if ($n = 0) then 0 else 1 + xdmp:spawn-function(function() { t:down($n - 1) }, { 'result': true() }) };
                declare %rest:path('/x') function t:x() { t:down(20) };""").get("/x").is("20");
    }

    @Test
    void aJobHasATimeLimitOfItsOwn() {
        Server.shared()
                .evaluate(
                        "let $id := job:eval('prof:sleep(600000)', (), { 'cache': true(), 'timeout': 0.05 }) return (job:wait($id), job:result($id))")
                .failsWith("xqrest:timeout", "option timeout");
    }

    @Test
    void aFailureThatNobodyWaitsForIsLoggedWithItsPlace() {
        Server server = Server.shared();
        assertThat(Log.of(JobQueue.class.getName(), () -> {
                    server.functions(
                                    GATES
                                            + "declare %rest:path('/x') function t:x() {\nxqrest:spawn(function() { error((), 'Broken.') }, { 'id': 'logged' }) };")
                            .get("/x");
                    eventually(() -> server.get("/job/logged").is("failed Broken."));
                }))
                .singleElement()
                .asString()
                .contains("logged", "Broken.", "/test.xqm, line 5");
    }

    @Slow
    @Test
    void aStopLetsAShortJobEndAndRollsALongOneBack() {
        String url =
                "spring.datasource.url=jdbc:h2:file:" + Server.temporaryFolder().resolve("db");
        Server server = Server.start(Server.temporaryFolder(), url, "spring.lifecycle.timeout-per-shutdown-phase=6s");
        server.functions(GATES + """
                declare %rest:path('/start/{$id}/{$millis}') function t:start($id, $millis as xs:integer) {
                  xqrest:spawn(function() { db:put('d', <a/>, $id || '.xml'), xqrest:progress(1), prof:sleep($millis) }, { 'id': $id })
                };
                declare %rest:path('/later') function t:later() { xqrest:spawn(function() { 1 }, { 'id': 'later', 'delay': 600 }) };""");
        server.get("/later").is(200);
        server.get("/start/long/600000").is(200);
        eventually(() -> server.get("/job/long").is("running 1"));
        server.get("/start/short/500").is(200);
        eventually(() -> server.get("/job/short").has("1"));
        assertThat(Log.of(JobLifecycle.class.getName(), server::close))
                .satisfiesExactly(
                        first -> assertThat(first).contains("later", "dropped"),
                        second -> assertThat(second).contains("long", "rolled back"));
        try (Server again = Server.start(Server.temporaryFolder(), url)) {
            again.evaluate("db:list('d')").is("short.xml");
        }
    }
}
