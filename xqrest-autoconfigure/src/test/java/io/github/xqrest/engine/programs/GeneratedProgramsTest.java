package io.github.xqrest.engine.programs;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.support.Slow;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whatever Saxon and xqrest make of a program, it has the values, errors and effects of running it as it is written. */
@Slow
class GeneratedProgramsTest {
    private static final long FIRST_SEED = Long.getLong("programs.first", 0);
    private static final long PROGRAMS = Long.getLong("programs.count", 4000);
    private static final int SHOWN = Integer.getInteger("programs.shown", 3);

    /** The profiles rewrite queries too. Where they keep the standard's meaning, the same judge holds. */
    @ParameterizedTest
    @EnumSource(names = {"NONE", "BASEX", "EXIST"})
    void programsGiveWhatTheInterpreterGives(Profile profile) {
        long programs = profile == Profile.NONE ? PROGRAMS : PROGRAMS / 4;
        List<Long> wrong = new ArrayList<>();
        List<String> shown = new ArrayList<>();
        long withEffects = 0;
        long withErrors = 0;
        long refused = 0;
        try (ProgramRunner runner = new ProgramRunner(profile)) {
            for (long seed = FIRST_SEED; seed < FIRST_SEED + programs; seed++) {
                GeneratedProgram program = GeneratedProgram.of(seed);
                Outcome expected = program.expected();
                Outcome actual = runner.run(program);
                if (actual.isRefusalOfDeadCode()) {
                    refused++;
                } else if (isWrong(actual, program)) {
                    wrong.add(seed);
                    if (shown.size() < SHOWN) {
                        GeneratedProgram small = program.shrunk(other -> isWrong(runner.run(other), other));
                        shown.add("%n%s%nexpected %s%n but got %s%n"
                                .formatted(small, small.expected(), runner.run(small)));
                        System.out.print(shown.get(shown.size() - 1));
                    }
                }
                withEffects += expected.notes().isEmpty() ? 0 : 1;
                withErrors += expected.result().matches("\\p{Alpha}.*") ? 1 : 0;
            }
        }
        assertThat(wrong)
                .withFailMessage(() -> wrong.size() + " programs went wrong: " + wrong + String.join("", shown))
                .isEmpty();
        System.out.printf(
                "%d programs, %d with effects, %d with errors, %d refused%n",
                programs, withEffects, withErrors, refused);
        assertThat(refused)
                .as("programs that Saxon refuses for their dead code")
                .isLessThanOrEqualTo(1 + programs / 200);
        assertThat(withEffects).as("programs with effects").isGreaterThanOrEqualTo(programs / 5);
        assertThat(withErrors).as("programs that end in an error").isBetween(programs / 100, programs / 4 + 1);
    }

    private static boolean isWrong(Outcome actual, GeneratedProgram program) {
        return !actual.isRefusalOfDeadCode() && !actual.equals(program.expected());
    }
}
