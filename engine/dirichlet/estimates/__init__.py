"""One estimate with one interval, by the method that covers best for the statistic and the sample size."""
