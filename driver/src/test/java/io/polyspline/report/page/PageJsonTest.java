package io.polyspline.report.page;

import static org.assertj.core.api.Assertions.assertThat;

import io.polyspline.report.summary.EvenSample;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PageJsonTest {
    record Sample(String name, double value, List<Integer> counts) {}

    @Test
    void writesNothingThatCouldEndAScript() {
        assertThat(PageJson.of(new Sample("</script><!--\u2028", Double.NaN, List.of(1, 2)))
                        .text())
                .isEqualTo("{\"name\":\"\\u003c/script>\\u003c!--\\u2028\",\"value\":null,\"counts\":[1,2]}");
    }

    @Test
    void roundsToDigitsOfTheRangeAndNotOfTheOffset() {
        assertThat(rounded(1e9, 1e9 + 0.123456, 1e9 + 1)).containsExactly(1e9, 1e9 + 0.123, 1e9 + 1);
        assertThat(rounded(0, -1.23456e-30, 2e-30)).containsExactly(0, -1.235e-30, 2e-30);
        assertThat(rounded(0, 0)).containsExactly(0, 0);
        assertThat(PageJson.rounded(new double[] {Double.NaN, 1, 2}, 3).text()).startsWith("[null,");
    }

    private static double[] rounded(double... values) {
        String text = PageJson.rounded(values, 3).text();
        return List.of(text.substring(1, text.length() - 1).split(",", -1)).stream()
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    @Test
    void samplesAListEvenlyWithBothItsEnds() {
        for (int size : new int[] {1, 10, 11, 21, 1000, 12_345}) {
            List<Integer> items = EvenSample.of(IntStream.range(0, size).boxed().toList(), 10);

            assertThat(items)
                    .hasSize(Math.min(size, 10))
                    .isSorted()
                    .startsWith(0)
                    .endsWith(size - 1);
            assertThat(IntStream.range(1, items.size()).map(i -> items.get(i) - items.get(i - 1)))
                    .allMatch(gap -> gap > 0 && gap <= 1 + size / 5);
        }
    }
}
