package io.github.xqrest.test;

import java.util.stream.Stream;
import org.springframework.boot.test.autoconfigure.TestSliceTestContextBootstrapper;
import org.springframework.test.context.MergedContextConfiguration;
import org.springframework.test.context.web.WebMergedContextConfiguration;

/** Gives the slice a mock servlet environment. */
final class XqrestTestContextBootstrapper extends TestSliceTestContextBootstrapper<XqrestTest> {
    @Override
    protected MergedContextConfiguration processMergedContextConfiguration(MergedContextConfiguration configuration) {
        MergedContextConfiguration merged = super.processMergedContextConfiguration(configuration);
        return new WebMergedContextConfiguration(merged, determineResourceBasePath(merged));
    }

    /** Switches scheduled jobs off, because they could run at any moment of any test. */
    @Override
    protected String[] getProperties(Class<?> testClass) {
        return Stream.concat(
                        Stream.of("xqrest.jobs.scheduled=false"),
                        Stream.ofNullable(super.getProperties(testClass)).flatMap(Stream::of))
                .toArray(String[]::new);
    }
}
