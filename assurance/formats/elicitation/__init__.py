"""The files of an elicitation: its record, questionnaires, seed questions, handouts and the elicited model."""
