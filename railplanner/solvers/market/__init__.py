"""The metaheuristics of mealpy over departure times, as in the path market paper."""
