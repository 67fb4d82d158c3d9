from maintenance_app.core.filters import FilterSet, SearchFilter


class StudyFilter(FilterSet):
    q = SearchFilter("name", "notes")
