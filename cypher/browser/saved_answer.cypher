// All the paths of one answer. Set the id of its first path with  :param path_id => '...'
MATCH path = ()-[:TRUST_PATH {answer_id: $path_id}]->()
RETURN path
