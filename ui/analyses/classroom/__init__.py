"""The Classroom page: activities in which the whole class is the experiment."""
