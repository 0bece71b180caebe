package io.github.xqrest.jobs;

import static io.github.xqrest.support.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.support.Server;
import io.github.xqrest.support.Slow;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The vendors' names for jobs. The values for BaseX and eXist are those of BaseX 11.8 and eXist 6.2. */
class JobFunctionsTest {
    private final Server server = Server.shared();

    @AfterEach
    void removeAllJobs() {
        server.evaluate("job:list() ! job:remove(.), cache:clear()").is(200);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            job:execute('declare variable $a external; $a + .', { 'a': 1, '': 2 })                                      | 3
            try { job:execute('error(xs:QName("a"), "b", 3)') } catch * { $err:code, $err:description, $err:value }      | a b 3
            job:finished('none'), job:wait('none'), job:remove('none'), count((job:list-details('none'), job:result('none'))) | true 0
            job:eval('1', (), { 'id': 'a', 'cache': true() }), job:wait('a'), string(job:list-details('a')/@state), job:result('a', { 'keep': true() }), job:result('a'), count(job:result('a')) | a cached 1 1 0
            let $id := job:eval('1') return (job:wait($id), count(job:result($id)))                                     | 0
            job:eval('1', (), { 'id': 'd', 'start': 'PT5M', 'interval': 'PT10S' }), job:list-details('d') ! (@state, @interval, .) ! string(), job:finished('d') | d scheduled PT10S 1 true
            let $id := job:eval('prof:sleep(9000)', { 'a': 1 }) return job:bindings($id)?a                               | 1
            let $id := job:eval('job:current()', (), { 'cache': true() }) return (job:wait($id), job:result($id) = $id)  | true
            let $id := jobs:eval('2', (), { 'cache': true() }) return (jobs:wait($id), jobs:result($id), jobs:stop($id)) | 2
            job:execute('update:output(3)')                                                                             | 3
            let $id := job:eval('1', (), { 'start': '12' }) return minutes-from-dateTime(job:list-details($id)/@start) mod 15 | 12
            let $id := job:eval('1', (), { 'start': '23:00:00Z' }) return hours-from-dateTime(job:list-details($id)/@start) | 23
            xdmp:spawn-function(function() { 4 }, <options xmlns='xdmp:eval'><result>true</result></options>)           | 4
            """)
    void answers(String expression, String expected) {
        server.evaluate(expression).is(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            job:wait(job:current())                                                                  | self
            job:execute('job:wait(job:current())')                                                   | self
            job:result(job:eval('prof:sleep(9000)', (), { 'cache': true() }))                        | running
            (1, 2) ! job:eval('prof:sleep(9000)', (), { 'id': 'b' })                                 | id
            job:execute('1 +')                                                                       | XPST0003
            job:eval('1', (), { 'interval': 'PT0.1S' })                                              | range
            job:eval('1', (), { 'interval': 'PT2S', 'cache': true() })                               | options
            job:eval('1', (), { 'start': '-PT1S' })                                                  | range
            job:eval('1', (), { 'start': '2000-01-01T00:00:00Z' })                                   | range
            job:eval('1', (), { 'start': 'PT5S', 'end': 'PT1S' })                                    | range
            job:eval('1', (), { 'start': 'x' })                                                      | FORG0001
            job:eval('1', (), { 'service': true() })                                                 | option
            job:eval('1', (), { 'permission': 'none' })                                              | option
            job:eval('1', { 'f': true#0 })                                                           | store
            xqrest:spawn(function($a) { $a })                                                        | XPTY0004
            xqrest:in-batches(1, function($a) { $a })                                                | batches
            job:execute('xqrest:in-batches(1, function($a) { xqrest:in-batches(1, function($b) { 1 }) })') | batches
            xdmp:spawn-function(function() { 1 }, { 'database': 1 })                                 | option
            scheduler:schedule-xquery-cron-job('none.xq', '0 0 12 * * ?', 'n')                       | ERROR
            """)
    void refuses(String expression, String code) {
        assertThat(server.errorOf(expression)).isEqualTo(code);
    }

    @Test
    void aJobHasItsOwnCopyOfAMutableMap() {
        server.evaluateMarkLogic("""
                let $map := map:entry('a', 1)
                return (job:execute('xquery version "1.0-ml"; declare variable $m external; map:put($m, "a", 2)', { 'm': $map }), map:get($map, 'a'))""").is("1");
    }

    @Slow
    @Test
    void aRepeatedJobFollowsAReloadAndStopsAtItsEnd() {
        String routes = """
                module namespace t = 'urn:test';
                declare function t:version() { %d };
                declare %%rest:path('/start') function t:start() {
                  job:eval('import module namespace t = "urn:test"; cache:put("seen", t:version())', (), { 'id': 'r', 'interval': 'PT1S', 'end': 'PT3.5S' })
                };
                declare %%rest:path('/seen') function t:seen() { cache:get('seen'), job:list() };""";
        server.files("test.xqm", routes.formatted(1)).get("/start").is("r");
        eventually(() -> server.get("/seen").is("1 r"));
        server.write("test.xqm", routes.formatted(2).getBytes(UTF_8))
                .application()
                .reload();
        eventually(() -> server.get("/seen").is("2"));
    }

    @Test
    void markLogicSpawnsAModuleWithItsVariables() {
        server.files(
                "task.xqy",
                "xquery version '1.0-ml'; declare variable $n external; cache:put('spawned', $n + 1)",
                "test.xqm",
                """
                module namespace t = 'urn:test';
                declare %rest:path('/start') function t:start() { count(xdmp:spawn('/task.xqy', (xs:QName('n'), 1))) };
                declare %rest:path('/seen') function t:seen() { cache:get('spawned') };""");
        server.get("/start").is("0");
        eventually(() -> server.get("/seen").is("2"));
    }

    private void schedule(String expression) {
        server.files(
                "job.xq",
                "declare variable $local:p external := 'none'; cache:put('runs', (cache:get('runs'), $local:p)), if ($local:p = 'bad') then error()",
                "test.xqm",
                """
                module namespace t = 'urn:test';
                declare %rest:path('/runs') function t:runs() { cache:get('runs'), scheduler:get-scheduled-jobs()//scheduler:job ! (string(@name), string(.//state)) };
                declare %rest:path('/next') function t:next() { format-dateTime(adjust-dateTime-to-timezone(scheduler:get-scheduled-jobs()//next), '[FNn] [H]') };
                declare %rest:path('/start') function t:start() {""" + expression + "};");
    }

    @ParameterizedTest
    @CsvSource({"v, 0, v", "v, 2, v v v", "bad, -1, bad"})
    void existRepeatsAJobSoOftenOrUntilItFails(String value, int repeat, String runs) {
        schedule(
                "scheduler:schedule-xquery-periodic-job('job.xq', 5, 'one', <parameters><param name='p' value='%s'/></parameters>, 0, %d)"
                        .formatted(value, repeat));
        server.get("/start").is("true");
        eventually(() -> server.get("/runs").is(runs));
    }

    @Test
    void existPausesAndDeletesAJobByItsName() {
        schedule("""
                (1, 2) ! scheduler:schedule-xquery-cron-job('job.xq', '0 0 12 1 1 ?', 'two'), scheduler:pause-scheduled-job('two'),
                scheduler:get-scheduled-jobs()//state/string(), scheduler:resume-scheduled-job('two'),
                scheduler:get-scheduled-jobs()//state/string(), (1, 2) ! scheduler:delete-scheduled-job('two')""");
        server.get("/start").is("true false true PAUSED true NORMAL true false");
    }

    @ParameterizedTest
    @CsvSource({"1, Sunday", "2, Monday", "7, Saturday", "6L, Friday", "3#2, Tuesday", "WED *, Wednesday"})
    void quartzCountsTheDaysOfTheWeekFromSunday(String day, String name) {
        schedule("scheduler:schedule-xquery-cron-job('job.xq', '0 0 12 ? * " + day + "', 'weekly')");
        server.get("/start").is("true");
        server.get("/next").is(name + " 12");
    }

    @Test
    void onceNeedsASchedule() {
        assertThat(server.problemsOfFunctions("declare %xqrest:once %rest:path('/x') function t:x() { 1 };"))
                .contains("no effect without %xqrest:scheduled");
        assertThat(server.problemsOfFunctions("declare %xqrest:once %xqrest:startup function t:x() { 1 };"))
                .contains("no effect on a start-up function");
    }
}
